#ifndef CIA_ODEINT_PARTITION_DETAIL_LEIDEN_HPP
#define CIA_ODEINT_PARTITION_DETAIL_LEIDEN_HPP

#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/partition/detail/clustering.hpp>

#include <utility>
#include <vector>

// Leiden's algorithm raises the objective Q of potts_model.hpp, level by level:
// 1. `move_nodes` moves single nodes to the community in which Q gains most.
// 2. `refine` splits each community into parts that are well connected within it.
// 3. `aggregate` makes each part one node of the next level, which starts in the part's community.
//
// It ends when each community is a single node. No step lowers Q, but the result need not be the
// best partition. In practice a level takes a few passes over its links, and the levels shrink
// quickly. The method is from Traag, Waltman and van Eck, "From Louvain to Leiden", Sci. Rep. 9
// (2019) 5233. Here `refine` takes the best part after a little noise, where theirs draws one by
// its odds.
namespace cia_odeint::detail {

/// Random within stretches of consecutive nodes, whose rows stay in the cache meanwhile.
inline std::vector<node_index> visiting_order(std::size_t size, random_stream& random) {
    constexpr std::size_t stretch = 1024;
    std::vector<node_index> order;
    order.reserve(size);
    for (const std::size_t s : random.permutation(divide_up(size, stretch)))
        for (const std::size_t i : random.permutation(std::min(stretch, size - s * stretch)))
            order.push_back(to_index(s * stretch + i));
    return order;
}

/// Moves nodes to their best community until none gains. Only neighbours of a move are revisited.
inline void move_nodes(const potts_model& model, labelling& labels, random_stream& random) {
    const std::size_t size = model.size();
    clustering state(model, labels);
    std::vector<node_index> queue = visiting_order(size, random);
    std::vector<char> queued(size, 1);
    std::size_t head = 0;
    for (std::size_t waiting = size; waiting > 0;) {
        const node_index v = queue[head];
        head = head + 1 == size ? 0 : head + 1;
        --waiting;
        if (head + 3 < size)
            model.links.prefetch_row(queue[head + 3]);
        queued[v] = 0;
        node_index best = labels[v];
        double best_gain = 1e-9 * model.unit;
        state.for_each_move(v, [&](node_index c, double gain) {
            if (gain > best_gain) {
                best_gain = gain;
                best = c;
            }
        });
        if (best == labels[v])
            continue;
        state.move(v, best);
        model.links.for_each_in_row(v, [&](node_index u, double /*weight*/) {
            if (queued[u] == 0 && labels[u] != labels[v]) {
                queued[u] = 1;
                const std::size_t tail = head + waiting++;
                queue[tail < size ? tail : tail - size] = u;
            }
        });
    }
}

/// Splits each community into well-connected parts, which the next level can move as a whole.
inline labelling refine(const potts_model& model, const labelling& labels, random_stream& random) {
    const std::size_t size = model.size();
    std::vector<double> community_mass(size);
    std::vector<double> outward(size); // Weight from a part to the rest of its community.
    for (std::size_t v = 0; v < size; ++v) {
        community_mass[labels[v]] += model.mass[v];
        model.links.for_each_in_row(v, [&](node_index u, double weight) {
            outward[v] += labels[u] == labels[v] ? weight : 0.0;
        });
    }
    labelling parts = singletons(size);
    std::vector<double> part_mass = model.mass;
    std::vector<char> alone(size, 1);
    const auto well_connected = [&](node_index part) {
        const double rest = community_mass[labels[part]] - part_mass[part];
        return outward[part] >= model.repulsion * part_mass[part] * rest;
    };
    label_tally tally(size);
    const std::vector<node_index> order = visiting_order(size, random);
    for (std::size_t i = 0; i < size; ++i) {
        const node_index v = order[i];
        if (i + 4 < size)
            model.links.prefetch_row(order[i + 4]);
        if (alone[v] == 0 || outward[v] == 0 || !well_connected(v))
            continue;
        node_index best = no_index;
        double best_score = 0;
        double best_weight = 0;
        tally.add_links(model.links, v, parts);
        tally.drain([&](node_index part, double weight) {
            const double gain = weight - model.repulsion * part_mass[part] * model.mass[v];
            if (labels[part] != labels[v] || gain < 0 || !well_connected(part))
                return;
            const double score = gain + 0.1 * model.unit * random.uniform();
            if (score > best_score) {
                best = part;
                best_score = score;
                best_weight = weight;
            }
        });
        if (best == no_index)
            continue;
        parts[v] = best;
        part_mass[best] += model.mass[v];
        outward[best] += outward[v] - 2 * best_weight;
        alone[v] = alone[best] = 0;
    }
    return parts;
}

/// The model whose nodes are the `count` parts.
inline potts_model aggregate(const potts_model& model, const labelling& parts, std::size_t count) {
    const row_matrix members = gather_rows(count, [&](auto&& emit) {
        for (std::size_t v = 0; v < model.size(); ++v)
            emit(parts[v], v, 1.0);
    });
    potts_model coarse{{},
                       std::vector<double>(count),
                       model.repulsion,
                       model.community_price,
                       model.member_price,
                       model.unit};
    reserve_large(coarse.links.column, model.links.entries());
    reserve_large(coarse.links.values, model.links.entries());
    label_tally tally(count);
    for (std::size_t part = 0; part < count; ++part) {
        if (part + 2 < count)
            members.for_each_in_row(part + 2,
                                    [&](node_index v, double) { model.links.prefetch_row(v); });
        members.for_each_in_row(part, [&](node_index v, double /*one*/) {
            coarse.mass[part] += model.mass[v];
            tally.add_links(model.links, v, parts);
        });
        tally.drain([&](node_index other, double weight) {
            if (other != part) {
                coarse.links.column.push_back(other);
                coarse.links.values.push_back(weight);
            }
        });
        coarse.links.end_row();
    }
    return coarse;
}

/// One pass through all levels. It never makes `labels` worse.
inline void leiden(const potts_model& finest, labelling& labels, random_stream& random) {
    labelling node_of = singletons(finest.size());
    labelling level_labels = labels;
    potts_model coarse;
    for (const potts_model* model = &finest;; model = &coarse) {
        move_nodes(*model, level_labels, random);
        const std::size_t communities = compact(level_labels);
        if (communities == model->size())
            break;
        labelling parts = refine(*model, level_labels, random);
        std::size_t count = compact(parts);
        if (count == model->size()) {
            parts = level_labels;
            count = communities;
        }
        labelling next(count);
        for (std::size_t v = 0; v < parts.size(); ++v)
            next[parts[v]] = level_labels[v];
        for (node_index& node : node_of)
            node = parts[node];
        level_labels = std::move(next);
        coarse = aggregate(*model, parts, count);
    }
    for (std::size_t v = 0; v < labels.size(); ++v)
        labels[v] = level_labels[node_of[v]];
}

} // namespace cia_odeint::detail

#endif
