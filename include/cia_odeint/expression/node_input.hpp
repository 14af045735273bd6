#ifndef CIA_ODEINT_EXPRESSION_NODE_INPUT_HPP
#define CIA_ODEINT_EXPRESSION_NODE_INPUT_HPP

#include <cia_odeint/detail/error.hpp>

#include <cstddef>
#include <limits>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

namespace cia_odeint {

/// What a coupling reads of a sender or a receiver: a component of its state, its value of a
/// parameter, the time, or a component as it was some time ago.
class node_input {
public:
    template <class Index, class = std::enable_if_t<std::is_integral_v<Index>>>
    node_input(Index component) : component_(static_cast<std::size_t>(component)) {
        if (component_ >= none / 2)
            detail::fail("there is no component ", component);
    }

    /// A value for each node, in the user's order. It is copied.
    template <class Real>
    node_input(const std::vector<Real>& values)
        : values_(std::make_shared<std::vector<double>>(values.begin(), values.end())) {}

    node_input(std::vector<double>&& values)
        : values_(std::make_shared<std::vector<double>>(std::move(values))) {}

    static node_input time() { return {}; }

    /// A component `delay` ago. The system then needs a stepper from `with_delays`.
    static node_input past(std::size_t component, double delay) {
        detail::require_non_negative(delay, "a delay");
        return past_of(component, {delay}, false);
    }
    /// The same with a delay for each node.
    static node_input past(std::size_t component, std::vector<double> delays) {
        for (std::size_t node = 0; node < delays.size(); ++node)
            if (!(delays[node] >= 0 && delays[node] <= std::numeric_limits<double>::max()))
                detail::fail("a delay must be finite and not negative, but node ", node, " has ",
                             delays[node]);
        return past_of(component, std::move(delays), true);
    }

    bool is_state() const { return component_ != none && !delays_; }
    bool is_time() const { return component_ == none && !values_; }
    bool is_past() const { return delays_ != nullptr; }
    /// Of a past input: one delay, or one for each node.
    const std::vector<double>& delays() const { return *delays_; }
    bool has_node_delays() const { return has_node_delays_; }
    std::size_t component() const { return component_; }
    /// Null unless it is a parameter.
    const std::vector<double>* values() const { return values_.get(); }

    friend bool operator==(const node_input& a, const node_input& b) {
        return a.component_ == b.component_ && a.values_ == b.values_ && a.delays_ == b.delays_;
    }

private:
    static constexpr std::size_t none = static_cast<std::size_t>(-1);

    node_input() = default;

    static node_input past_of(std::size_t component, std::vector<double> delays, bool by_node) {
        node_input result(component);
        result.delays_ = std::make_shared<std::vector<double>>(std::move(delays));
        result.has_node_delays_ = by_node;
        return result;
    }

    std::size_t component_ = none;
    std::shared_ptr<const std::vector<double>> values_;
    std::shared_ptr<const std::vector<double>> delays_;
    bool has_node_delays_ = false;
};

} // namespace cia_odeint

#endif
