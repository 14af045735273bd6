#ifndef CIA_ODEINT_EXPRESSION_NODE_INPUT_HPP
#define CIA_ODEINT_EXPRESSION_NODE_INPUT_HPP

#include <cia_odeint/detail/error.hpp>

#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

namespace cia_odeint {

/// What a coupling reads of a sender or a receiver: a component of its state, its value of a
/// parameter, or the time.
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

    bool is_state() const { return component_ != none; }
    bool is_time() const { return !is_state() && !values_; }
    std::size_t component() const { return component_; }
    /// Null unless it is a parameter.
    const std::vector<double>* values() const { return values_.get(); }

    friend bool operator==(const node_input& a, const node_input& b) {
        return a.component_ == b.component_ && a.values_ == b.values_;
    }

private:
    static constexpr std::size_t none = static_cast<std::size_t>(-1);

    node_input() = default;

    std::size_t component_ = none;
    std::shared_ptr<const std::vector<double>> values_;
};

} // namespace cia_odeint

#endif
