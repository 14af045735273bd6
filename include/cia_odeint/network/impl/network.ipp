#ifndef CIA_ODEINT_NETWORK_IMPL_NETWORK_IPP
#define CIA_ODEINT_NETWORK_IMPL_NETWORK_IPP

#include <cia_odeint/network/detail/form/addend_form.hpp>
#include <cia_odeint/network/detail/network_data.hpp>
#include <cia_odeint/network/detail/overlapping_strengths.hpp>
#include <cia_odeint/network/network.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint {

CIA_ODEINT_INLINE std::size_t network::size() const {
    return data_->description->size;
}

CIA_ODEINT_INLINE const node_partition& network::communities() const {
    return data_->split().communities;
}

CIA_ODEINT_INLINE network_summary network::summary() const {
    const detail::plan& matrix = *data_->description;
    matrix.scope->require_whole("a summary");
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

CIA_ODEINT_INLINE std::vector<plan_report> network::plans(std::size_t rank) const {
    return data_->plans.reports(rank);
}

CIA_ODEINT_INLINE void network::visit_links(link_visitor visit) const {
    const detail::row_reader reader(data_->description);
    detail::row_accumulator row;
    for (std::size_t target = 0; target < size(); ++target)
        reader.for_each_link(
            target, row, [&](std::size_t source, double weight) { visit(source, target, weight); });
}

CIA_ODEINT_INLINE void network::visit_corrections(link_visitor visit) const {
    data_->split().for_each_correction(visit);
}

CIA_ODEINT_INLINE network operator+(const network& a, const network& b) {
    if (a.size() != b.size())
        detail::fail("cannot add networks of ", a.size(), " and ", b.size(), " nodes");
    const auto sum = [](const auto& first, const auto& second) {
        auto result = std::make_shared<detail::plan>(*first);
        result->template add<detail::addend_form>(detail::addend{second, first->order});
        return std::shared_ptr<const detail::plan>(std::move(result));
    };
    const detail::network_data& left = *detail::access::data(a);
    const detail::network_data& right = *detail::access::data(b);
    for (const network* addend : {&a, &b})
        detail::distribution_of(*addend).require_whole("adding networks (add terms instead)");
    const auto description = sum(left.description, right.description);
    const bool as_described =
        left.plans.best(2) == left.description && right.plans.best(2) == right.description;
    detail::plan_choice only;
    only.offer(plan_kind::given, "a sum of networks",
               as_described ? description : sum(left.plans.best(2), right.plans.best(2)));
    return detail::access::make<network>(std::make_shared<detail::network_data>(
        description, std::move(only),
        [a, b] {
            detail::community_split split = detail::access::data(a)->split();
            split.corrections += detail::access::data(b)->split().corrections;
            return split;
        },
        detail::overlapping_in_strengths));
}

CIA_ODEINT_INLINE network operator*(double factor, const network& a) {
    detail::require_finite(factor, "a network's factor");
    detail::distribution_of(a).require_whole("scaling a network (scale the term instead)");
    const detail::network_data& given = *detail::access::data(a);
    const auto description = detail::scaled_plan(*given.description, factor);
    const auto scaled = [=, original = given.description](const auto& matrix) {
        return matrix == original ? description
               : matrix           ? detail::scaled_plan(*matrix, factor)
                                  : nullptr;
    };
    detail::plan_choice only;
    only.offer(plan_kind::given, "a scaled network", scaled(given.plans.best(2)));
    const auto find_split = [a, factor, scaled] {
        const detail::community_split& split = detail::access::data(a)->split();
        return detail::community_split{split.communities, scaled(split.blocks), scaled(split.whole),
                                       factor == 0 ? 0 : split.corrections};
    };
    return detail::access::make<network>(std::make_shared<detail::network_data>(
        description, std::move(only), find_split, detail::overlapping_in_strengths));
}

CIA_ODEINT_INLINE const detail::distribution& detail::distribution_of(const network& links) {
    return *access::data(links)->description->scope;
}

} // namespace cia_odeint

#endif
