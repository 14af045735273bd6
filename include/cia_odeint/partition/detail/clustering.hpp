#ifndef CIA_ODEINT_PARTITION_DETAIL_CLUSTERING_HPP
#define CIA_ODEINT_PARTITION_DETAIL_CLUSTERING_HPP

#include <cia_odeint/partition/detail/potts_model.hpp>

#include <numeric>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

inline labelling singletons(std::size_t size) {
    labelling labels(size);
    std::iota(labels.begin(), labels.end(), node_index{0});
    return labels;
}

/// Renumbers labels from 0 in order of appearance, and returns how many there are.
inline std::size_t compact(labelling& labels) {
    labelling renamed(labels.size(), no_index);
    node_index count = 0;
    for (node_index& label : labels) {
        if (renamed[label] == no_index)
            renamed[label] = count++;
        label = renamed[label];
    }
    return count;
}

/// Sums positive weights by label, at a cost in the labels touched.
class label_tally {
public:
    explicit label_tally(std::size_t labels) : records_(labels), touched_(labels + 1) {}

    /// A number that is kept with each label, in the cache line of its sum.
    double& mass(node_index label) { return records_[label].mass; }

    /// Adds the links of `v`, by the label of their other end.
    void add_links(const row_matrix& links, std::size_t v, const labelling& labels) {
        std::size_t count = count_;
        for (std::size_t e = links.begin[v]; e < links.begin[v + 1]; ++e) {
            const node_index label = labels[links.column[e]];
            touched_[count] = label; // No branch: it would be mispredicted half the time.
            count += records_[label].weight == 0 ? 1U : 0U;
            records_[label].weight += links.values[e];
        }
        count_ = count;
    }

    double operator[](node_index label) const { return records_[label].weight; }

    /// Calls `visit(label, weight)` and empties the tally.
    template <class Visit>
    void drain(Visit&& visit) {
        for (std::size_t i = 0; i < count_; ++i)
            visit(touched_[i], std::exchange(records_[touched_[i]].weight, 0.0));
        count_ = 0;
    }

private:
    struct record {
        double weight = 0;
        double mass = 0;
    };

    buffer<record> records_;
    std::vector<node_index> touched_;
    std::size_t count_ = 0;
};

/// A partition under change, one node at a time.
class clustering {
public:
    clustering(const potts_model& model, labelling& labels)
        : model_(model), labels_(labels), members_(model.size()), tally_(model.size()) {
        for (std::size_t v = 0; v < model.size(); ++v) {
            tally_.mass(labels[v]) += model.mass[v];
            ++members_[labels[v]];
        }
        for (std::size_t c = 0; c < model.size(); ++c)
            if (members_[c] == 0)
                unused_.push_back(to_index(c));
    }

    /// Asks the cache for what `for_each_move(v)` will read.
    void prefetch(std::size_t v) {
        const row_matrix& links = model_.links;
        for (std::size_t e = links.begin[v]; e < std::min(links.begin[v + 1], links.begin[v] + 32);
             ++e)
            __builtin_prefetch(&tally_.mass(labels_[links.column[e]]));
    }

    /// Calls `offer(community, gain)` for every other place that `v` could go, a community of its
    /// own (`no_index`) included. The gain is relative to staying.
    template <class Offer>
    void for_each_move(node_index v, Offer&& offer) {
        const node_index home = labels_[v];
        const double mass = model_.mass[v];
        tally_.add_links(model_.links, v, labels_);
        const double staying = tally_[home] - model_.joining_cost(tally_.mass(home) - mass, mass);
        tally_.drain([&](node_index c, double weight) {
            if (c != home)
                offer(c, weight - model_.joining_cost(tally_.mass(c), mass) - staying);
        });
        if (members_[home] > 1)
            offer(no_index, -staying);
    }

    void move(node_index v, node_index to) {
        if (to == no_index) {
            to = unused_.back();
            unused_.pop_back();
        }
        const node_index from = std::exchange(labels_[v], to);
        tally_.mass(to) += model_.mass[v];
        tally_.mass(from) -= model_.mass[v];
        ++members_[to];
        if (--members_[from] == 0) {
            tally_.mass(from) = 0;
            unused_.push_back(from);
        }
    }

private:
    const potts_model& model_;
    labelling& labels_;

    std::vector<node_index> members_;
    std::vector<node_index> unused_;
    label_tally tally_;
};

} // namespace cia_odeint::detail

#endif
