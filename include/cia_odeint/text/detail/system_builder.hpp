#ifndef CIA_ODEINT_TEXT_DETAIL_SYSTEM_BUILDER_HPP
#define CIA_ODEINT_TEXT_DETAIL_SYSTEM_BUILDER_HPP

#include <cia_odeint/coupling/detail/graph/graph_parts.hpp>
#include <cia_odeint/delay/delay.hpp>
#include <cia_odeint/system/detail/graph_node_function.hpp>
#include <cia_odeint/system/network_system.hpp>
#include <cia_odeint/text/detail/expander.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Makes systems of a model's expressions, each with just the sums that it needs.
template <class Real>
class system_builder {
public:
    system_builder(expander& in, const network& links, std::vector<bool> is_phase,
                   fit_settings fits, summation method, link_function lengths)
        : in_(in), links_(links), is_phase_(std::move(is_phase)), fits_(std::move(fits)),
          method_(method), lengths_(std::move(lengths)) {}

    /// Its derivative is the roots.
    network_system<Real> build(std::vector<expression> roots) const {
        graph& g = in_.g;
        const std::vector<expression> parts = g.needed_by(roots);
        std::vector<expression> leaves; // In the order in which the dynamics get them.
        std::vector<term<Real>> terms;
        for (const bool is_mean : {false, true}) {
            const std::size_t first = leaves.size();
            std::map<expression, graph_parts<Real>> by_lag;
            for (const expression e : parts) {
                const graph::node n = g[e];
                if (n.op != operation::leaf || n.source.kind != leaf::sum ||
                    in_.sums[n.source.index].is_mean != is_mean)
                    continue;
                const reduction& sum = in_.sums[n.source.index];
                const auto suits = [&](expression summand) {
                    return has_lasting_features(summand);
                };
                for (const auto& [summand, lag] :
                     in_.delays.pieces_of(sum.summand, sum.place, suits))
                    by_lag.try_emplace(lag, g, fits_for(lag))
                        .first->second.add(
                            summand, leaves.size() - first,
                            message(sum.place.text(), " on line ", sum.place.line()));
                leaves.push_back(e);
            }
            const std::size_t before = terms.size();
            for (auto& [lag, coupled] : by_lag) {
                term<Real> made = term_of(
                    coupled, lag, is_mean ? normalisation::in_strength : normalisation::none);
                if (terms.size() == before)
                    terms.push_back(std::move(made));
                else
                    terms.back() = terms.back() + made;
            }
        }
        roots = g.rewritten(roots, [&](expression e) {
            const auto index = static_cast<std::size_t>(std::find(leaves.begin(), leaves.end(), e) -
                                                        leaves.begin());
            return index < leaves.size() ? g.of({leaf::sum, index}) : graph::none;
        });
        const dynamics_data<Real> own{std::make_shared<graph_node_function<Real>>(g, roots),
                                      is_phase_, leaves.size()};
        return system_of(&links_, access::make<dynamics<Real>>(own), terms);
    }

private:
    /// Features that follow the states cannot be kept, and a delayed term is not audited. So such
    /// sums are better lifted from past inputs.
    bool has_lasting_features(expression summand) const {
        const std::optional<separated> split = separate(in_.g, summand);
        if (fits_.is_released)
            return split ? split->degree <= 1 : distribution_of(links_).is_whole();
        return split && split->degree <= 1 && !split->may_cancel;
    }

    /// Only a delayed term stores its features.
    fit_settings fits_for(expression lag) const {
        fit_settings settings = fits_;
        settings.is_released = settings.is_released && lag != graph::none;
        return settings;
    }

    term<Real> term_of(graph_parts<Real>& parts, expression lag, normalisation rule) const {
        const auto g = access::make<coupling<Real>>(parts.finish());
        return lag == graph::none ? couple(links_, g, 1.0, rule, method_)
                                  : couple(links_, g, delay_of(lag), 1.0, rule, method_);
    }

    delay delay_of(expression lag) const {
        const graph& g = in_.g;
        if (g.is_constant(lag))
            return delay(g[lag].value);
        const input_rows inputs(g, {lag});
        const scalar_function time(g, lag, inputs);
        if (time.size() > scalar_function::largest)
            fail("a delay that differs from link to link has at most ", scalar_function::largest,
                 " operations");
        std::vector<bool> is_length;
        for (const std::size_t index : inputs.indices)
            is_length.push_back(in_.delays.is_length({leaf::own, index}));
        return delay::by_link([time, is_length, list = inputs.list,
                               lengths = lengths_](std::size_t source, std::size_t target) {
            std::array<double, scalar_function::largest> sender;
            std::array<double, scalar_function::largest> receiver;
            for (std::size_t k = 0; k < list.size(); ++k) {
                sender[k] = is_length[k] ? lengths(source, target) : (*list[k].values())[source];
                receiver[k] = is_length[k] ? sender[k] : (*list[k].values())[target];
            }
            return time(sender.data(), receiver.data());
        });
    }

    expander& in_;
    const network& links_;
    std::vector<bool> is_phase_;
    fit_settings fits_;
    summation method_;
    link_function lengths_;
};

} // namespace cia_odeint::detail

#endif
