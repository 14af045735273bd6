#ifndef CIA_ODEINT_TEXT_DETAIL_TEXT_DELAYS_HPP
#define CIA_ODEINT_TEXT_DETAIL_TEXT_DELAYS_HPP

#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/expression/detail/pieces.hpp>
#include <cia_odeint/text/detail/syntax.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Turns `x(t - D)` and `x[j](t - D)` into past inputs of a graph. Where D differs from link to
/// link, the input only holds its place, until its sum becomes a delayed term.
class text_delays {
public:
    /// An expression of parameters, for each node.
    using evaluator = function_ref<std::vector<double>(expression)>;

    explicit text_delays(graph& g) : g_(g) {}

    bool reads_lengths = false;

    expression length() { return g_.input(length_); }
    bool is_length(const leaf& source) const {
        return is_input(source) && g_.inputs[source.index] == length_;
    }
    bool is_past(const leaf& source) const {
        return is_input(source) && g_.inputs[source.index].is_past();
    }
    bool is_time(const leaf& source) const {
        return is_input(source) && g_.inputs[source.index].is_time();
    }

    template <class Test>
    bool has_leaf(expression root, Test test) const {
        const std::vector<expression> parts = g_.needed_by({root});
        return std::any_of(parts.begin(), parts.end(), [&](expression e) {
            return g_[e].op == operation::leaf && test(g_[e].source);
        });
    }

    bool has_time(expression root) const {
        return has_leaf(root, [&](const leaf& one) { return is_time(one); });
    }

    /// What a node's expression was at the time `when`.
    expression at_time(const place_in_text& name, expression own, expression when, bool of_sender,
                       evaluator per_node) {
        if (has_leaf(own, [&](const leaf& one) { return !is_input(one) || is_past(one); }))
            name.fail(name.text(), " holds a sum or a delay, and cannot be delayed");
        expression lag = delay_in(name, when);
        const bool has_length = has_leaf(lag, [&](const leaf& one) { return is_length(one); });
        const auto ends = g_[lag].depends;
        if (!of_sender && (has_length || (ends & graph::on_sender) != 0))
            name.fail(
                "this delay differs from link to link, so only the sender can have it, as in ",
                name.text(), "[j](t - ...)");
        const bool is_by_link = of_sender && (has_length || (ends & graph::on_own) != 0);
        if (is_by_link && has_time(own))
            name.fail(name.text(), " reads the time, and cannot have a delay for each link");
        reads_lengths = reads_lengths || has_length;
        lag = is_by_link ? lag : g_.moved(lag, leaf::sender, leaf::own);
        return g_.rewritten({own}, [&](expression e) {
            const leaf source = g_[e].source;
            if (g_[e].op != operation::leaf || g_.is(lag, 0))
                return graph::none;
            if (is_time(source))
                return g_.minus(e, lag);
            const node_input input = g_.inputs[source.index];
            return input.is_state() ? past(name, input.component(), lag, is_by_link, per_node)
                                    : graph::none;
        })[0];
    }

    /// A part of a sum, with the senders' states as they are, and the delay that its term gives
    /// them.
    struct piece {
        expression summand;
        expression lag; ///< `graph::none` for a plain term.
    };

    /// `suits(summand)` says whether one delay for all is better given to the term than to the
    /// inputs.
    std::vector<piece> pieces_of(expression summand, const place_in_text& place,
                                 function_ref<bool(expression)> suits) {
        const std::vector<lag_key> all = lags_in(summand);
        if (std::none_of(all.begin(), all.end(), [](const lag_key& one) { return one.second; })) {
            const bool reads_now = has_leaf(summand, [&](const leaf& one) {
                return is_time(one) || (is_past(one) && one.kind == leaf::own);
            });
            if (all.size() == 1 && all[0].first != graph::none && g_.is_constant(all[0].first) &&
                !reads_now && suits(present(summand)))
                return {{present(summand), all[0].first}};
            return {{summand, graph::none}};
        }
        std::map<expression, expression> by_lag;
        const auto is_factor = [&](expression e) { return lags_in(e).empty(); };
        std::vector<scaled_expression> open{{g_.constant(1), summand}};
        for (std::size_t steps = 0; !open.empty(); ++steps) {
            const auto [factor, e] = open.back();
            open.pop_back();
            const std::vector<lag_key> lags = lags_in(e);
            const bool has_link = std::any_of(lags.begin(), lags.end(),
                                              [](const lag_key& one) { return one.second; });
            if (!has_link || lags.size() == 1) {
                expression& sum =
                    by_lag.try_emplace(has_link ? lags[0].first : graph::none, g_.constant(0))
                        .first->second;
                sum = g_.plus(sum, g_.times(factor, has_link ? present(e) : e));
            } else if (steps > most_steps) {
                place.fail("this sum has too many parts with different delays");
            } else if (!multiply_out(g_, {factor, e}, is_factor, open)) {
                place.fail("where a delay differs from link to link, each part of the sum that is "
                           "added must read the sender's state at one time");
            }
        }
        std::vector<piece> pieces;
        pieces.reserve(by_lag.size());
        for (const auto& [lag, sum] : by_lag)
            pieces.push_back({sum, lag});
        return pieces;
    }

private:
    using lag_key = std::pair<expression, bool>; // And whether it is by link.
    static constexpr std::size_t most_steps = 200;

    static bool is_input(const leaf& source) { return source.kind <= leaf::sender; }

    /// D, of `t - D` in any order of its parts.
    expression delay_in(const place_in_text& name, expression when) {
        expression lag = g_.constant(0);
        bool is_added = true;
        for (std::size_t steps = 0; g_[when].op != operation::leaf && steps < most_steps; ++steps) {
            const graph::node n = g_[when];
            const bool is_first = has_time(n.operands[0]);
            if (n.op != operation::add && n.op != operation::subtract && n.op != operation::negate)
                break;
            const bool flips =
                n.op == operation::negate || (n.op == operation::subtract && !is_first);
            if (n.op != operation::negate) {
                const bool lengthens = is_added == (n.op == operation::subtract && is_first);
                lag = g_.make(lengthens ? operation::add : operation::subtract, lag,
                              n.operands[is_first ? 1 : 0]);
            }
            is_added = is_added != flips;
            when = n.operands[is_first ? 0 : 1];
        }
        if (g_[when].op != operation::leaf || !is_time(g_[when].source) || !is_added)
            name.fail("a delayed state is written ", name.text(), "(t - D); a product needs its *");
        if (has_leaf(lag, [&](const leaf& one) {
                return !is_input(one) || g_.inputs[one.index].values() == nullptr;
            }))
            name.fail("a delay is made of numbers, parameters and length, and cannot depend on a "
                      "state or the time");
        return lag;
    }

    expression past(const place_in_text& name, std::size_t component, expression lag,
                    bool is_by_link, evaluator per_node) {
        const auto [found, is_new] = known_.try_emplace({component, lag, is_by_link});
        if (!is_new)
            return found->second;
        const bool is_one = is_by_link || g_.is_constant(lag);
        const std::vector<double> times =
            is_one ? std::vector{is_by_link ? 0 : g_[lag].value} : per_node(lag);
        for (std::size_t node = 0; node < times.size(); ++node)
            if (!(times[node] >= 0 && std::isfinite(times[node])))
                name.fail("a delay must be finite and not negative, but this one is ", times[node],
                          is_one ? "" : message(" for node ", node));
        found->second = g_.input(is_one ? node_input::past(component, times[0])
                                        : node_input::past(component, times));
        lags_[g_[found->second].source.index] = {lag, is_by_link};
        return found->second;
    }

    /// The times at which it reads the sender's state.
    std::vector<lag_key> lags_in(expression root) const {
        std::vector<lag_key> found;
        for (const expression e : g_.needed_by({root}))
            if (const leaf source = g_[e].source; g_[e].op == operation::leaf &&
                                                  source.kind == leaf::sender &&
                                                  g_.inputs[source.index].values() == nullptr) {
                const lag_key key =
                    is_past(source) ? lags_.at(source.index) : lag_key{graph::none, false};
                if (std::count(found.begin(), found.end(), key) == 0)
                    found.push_back(key);
            }
        return found;
    }

    expression present(expression root) {
        return g_.rewritten({root}, [&](expression e) {
            const leaf source = g_[e].source;
            return g_[e].op == operation::leaf && source.kind == leaf::sender && is_past(source)
                       ? g_.input(g_.inputs[source.index].component(), leaf::sender)
                       : graph::none;
        })[0];
    }

    graph& g_;
    node_input length_ = std::vector<double>();
    std::map<std::tuple<std::size_t, expression, bool>, expression> known_;
    std::map<std::size_t, lag_key> lags_; // By the input.
};

} // namespace cia_odeint::detail

#endif
