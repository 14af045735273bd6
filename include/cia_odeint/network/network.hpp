#ifndef CIA_ODEINT_NETWORK_NETWORK_HPP
#define CIA_ODEINT_NETWORK_NETWORK_HPP

#include <cia_odeint/detail/access.hpp>
#include <cia_odeint/network/detail/community_split.hpp>
#include <cia_odeint/network/detail/in_strength.hpp>
#include <cia_odeint/network/detail/planner/plan_choice.hpp>
#include <cia_odeint/network/detail/row_totals.hpp>
#include <cia_odeint/partition/node_partition.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint {

/// What a network saves.
struct network_summary {
    std::size_t nodes = 0;
    /// Non-zeros of A. An upper bound for sums of networks and for ranks above 1.
    std::size_t entries = 0;
    std::size_t communities = 0; ///< Those of two or more nodes.
    std::size_t corrections = 0; ///< Off-diagonal non-zeros of S = A - D, both triangles.
    std::size_t terms = 0;       ///< Values that the leanest plan reads and adds for A v.
    std::size_t bytes = 0;
};

namespace detail {

struct network_data {
    network_data(std::shared_ptr<const plan> forms, plan_choice choice,
                 std::function<community_split()> find_split)
        : description(std::move(forms)), plans(std::move(choice)),
          find_split_(std::move(find_split)) {}

    std::shared_ptr<const plan> description; ///< Has no shared sums, so its links can be listed.
    plan_choice plans;

    /// Found on first use.
    const community_split& split() const {
        const std::lock_guard<std::mutex> lock(split_mutex_);
        if (!split_)
            split_ = find_split_();
        return *split_;
    }

    /// Computed on first use, and then shared by all systems.
    const std::vector<double>& in_strength() const {
        if (const auto& remote = description->remote) {
            if (remote->in_strength.size() != description->size + 1)
                fail("normalisation::in_strength is not available on a distributed network of low "
                     "rank with negative factors");
            return remote->in_strength;
        }
        std::call_once(strength_known_, [&] { strength_ = in_strengths(description); });
        return strength_;
    }

private:
    std::function<community_split()> find_split_;
    mutable std::mutex split_mutex_;
    mutable std::optional<community_split> split_;
    mutable std::once_flag strength_known_;
    mutable std::vector<double> strength_;
};

} // namespace detail

/// An adjacency matrix A, held as structure plus corrections, with its plans for computing A v.
/// a_ml is the influence of l on m. A network never changes, and its copies share their data.
class network {
public:
    std::size_t size() const { return data_->description->size; }

    const node_partition& communities() const { return data_->split().communities; }

    /// The nodes in the order that shows the blocks.
    std::vector<std::size_t> permutation() const { return communities().permutation(); }

    /// Costs O(N + corrections).
    network_summary summary() const {
        const detail::plan& matrix = *data_->description;
        detail::require_undistributed(matrix, "a summary");
        network_summary result;
        result.nodes = size();
        detail::row_totals totals(size());
        detail::add_row_totals(matrix, totals);
        for (const auto links : totals.links)
            result.entries += std::min(size(), static_cast<std::size_t>(links));
        for (std::size_t c = 0; c < communities().community_count(); ++c)
            result.communities += communities().size_of(c) > 1 ? 1U : 0U;
        result.corrections = data_->split().corrections;
        result.terms = static_cast<std::size_t>(-1);
        for (const plan_report& report : plans())
            result.terms = std::min(result.terms, report.terms);
        result.bytes = matrix.bytes() + data_->plans.bytes_besides(data_->description);
        return result;
    }

    /// The plans weighed, and the one that runs for a coupling of this rank (Kuramoto's is 2).
    std::vector<plan_report> plans(std::size_t rank = 2) const {
        return data_->plans.reports(rank);
    }

    /// Calls `visit(source, target, weight)` for each non-zero of A. Costs O(entries).
    template <class Visit>
    void for_each_link(Visit&& visit) const {
        const detail::row_reader reader(data_->description);
        detail::row_accumulator row;
        for (std::size_t target = 0; target < size(); ++target)
            reader.for_each_link(target, row, [&](std::size_t source, double weight) {
                visit(source, target, weight);
            });
    }

    /// Calls `visit(source, target, weight)` for each non-zero of S, off the diagonal.
    template <class Visit>
    void for_each_correction(Visit&& visit) const {
        data_->split().for_each_correction([&](std::size_t target, std::size_t source,
                                               double weight) { visit(source, target, weight); });
    }

private:
    friend struct detail::access;

    network(std::shared_ptr<const detail::plan> description, detail::plan_choice plans,
            std::function<detail::community_split()> find_split)
        : data_(std::make_shared<detail::network_data>(std::move(description), std::move(plans),
                                                       std::move(find_split))) {}

    std::shared_ptr<const detail::network_data> data_;
};

namespace detail {

/// A network that is evaluated as it is described.
inline network given_network(node_partition communities, plan forms, const char* name) {
    const auto description = std::make_shared<const plan>(std::move(forms));
    plan_choice only;
    only.offer(plan_kind::given, name, description);
    return access::make<network>(description, std::move(only),
                                 [communities = std::move(communities), description] {
                                     return stored_split(communities, description);
                                 });
}

} // namespace detail

/// The network A + B, with the communities of A. Each keeps its forms.
inline network operator+(const network& a, const network& b) {
    if (a.size() != b.size())
        detail::fail("cannot add networks of ", a.size(), " and ", b.size(), " nodes");
    const auto sum = [](const auto& first, const auto& second) {
        auto result = std::make_shared<detail::plan>(*first);
        result->addends.push_back(second);
        return std::shared_ptr<const detail::plan>(std::move(result));
    };
    const detail::network_data& left = *detail::access::data(a);
    const detail::network_data& right = *detail::access::data(b);
    for (const detail::network_data* addend : {&left, &right})
        detail::require_undistributed(*addend->description, "adding networks (add terms instead)");
    const auto description = sum(left.description, right.description);
    const bool as_described =
        left.plans.best(2) == left.description && right.plans.best(2) == right.description;
    detail::plan_choice only;
    only.offer(plan_kind::given, "a sum of networks",
               as_described ? description : sum(left.plans.best(2), right.plans.best(2)));
    return detail::access::make<network>(description, std::move(only), [a, b] {
        detail::community_split split = detail::access::data(a)->split();
        split.corrections += detail::access::data(b)->split().corrections;
        return split;
    });
}

} // namespace cia_odeint

#endif
