#ifndef CIA_ODEINT_COUPLING_COUPLING_HPP
#define CIA_ODEINT_COUPLING_COUPLING_HPP

#include <cia_odeint/coupling/detail/coupling_part.hpp>
#include <cia_odeint/detail/access.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint {

namespace detail {

template <class Real>
coupling_part<Real> multiply(coupling_part<Real> first, coupling_part<Real> second);

} // namespace detail

/// A coupling function g(x_l, x_m): the source's state first, the target's second.
///
/// It reads the first components of a node's state and acts on the first components of its
/// derivative, until `reading`, `acting_on` or `on` say otherwise. Copies share their data.
template <class Real = double>
class coupling {
    static_assert(detail::require_real<Real>());

public:
    /// Takes its argument c from the state's component `components[c]`.
    coupling reading(const std::vector<std::size_t>& components) const {
        return with_inputs({components.begin(), components.end()});
    }

    /// The same, where an argument may also be a vector with a value for each node, or
    /// `node_input::time()`. g gets the sender's value and the receiver's, as it does for a state.
    coupling with_inputs(const std::vector<node_input>& inputs) const {
        std::size_t needed = 0;
        coupling result = *this;
        for (auto& part : result.data_) {
            needed = std::max(needed, std::exchange(part.arguments, 0));
            for (node_input& input : part.inputs)
                if (input.is_state()) {
                    needed = std::max(needed, input.component() + 1);
                    input = needed <= inputs.size() ? inputs[input.component()] : input;
                }
        }
        require_list(needed, inputs.size());
        return result;
    }

    /// Adds its value c to the derivative's component `components[c]`.
    coupling acting_on(const std::vector<std::size_t>& components) const {
        std::size_t needed = 0;
        coupling result = *this;
        for (auto& part : result.data_) {
            part.placed = true;
            for (std::size_t& output : part.outputs) {
                needed = std::max(needed, output + 1);
                output = needed <= components.size() ? components[output] : output;
            }
        }
        require_list(needed, components.size());
        return result;
    }

    /// For a scalar coupling: reads, and acts on, one component.
    coupling on(std::size_t component) const { return reading({component}).acting_on({component}); }

    /// Of a sum: the highest order, the total rank and the total error.
    fit_report report() const {
        fit_report total;
        for (const auto& part : data_) {
            total.order = std::max(total.order, part.report.order);
            total.rank += part.report.rank;
            total.error += part.report.error;
        }
        return total;
    }

    friend coupling operator+(coupling a, const coupling& b) {
        a.data_.insert(a.data_.end(), b.data_.begin(), b.data_.end());
        return a;
    }

    friend coupling operator*(double factor, coupling g) {
        detail::require_finite(factor, "a coupling's factor");
        for (auto& part : g.data_)
            part.scale *= factor;
        return g;
    }
    friend coupling operator*(const coupling& g, double factor) { return factor * g; }
    friend coupling operator-(const coupling& g) { return -1.0 * g; }
    friend coupling operator-(const coupling& a, const coupling& b) { return a + -b; }

    /// One factor must be scalar. Ranks multiply.
    friend coupling operator*(const coupling& a, const coupling& b) {
        coupling product;
        for (const auto& first : a.data_)
            for (const auto& second : b.data_)
                product.data_.push_back(detail::multiply(first, second));
        return product;
    }

private:
    friend struct detail::access;

    coupling() = default;
    explicit coupling(detail::coupling_part<Real> part) : data_{std::move(part)} {}
    explicit coupling(std::vector<detail::coupling_part<Real>> parts) : data_(std::move(parts)) {}

    static void require_list(std::size_t needed, std::size_t given) {
        if (given != needed)
            detail::fail("the coupling needs a list of ", needed, " components, but got ", given);
    }

    std::vector<detail::coupling_part<Real>> data_;
};

namespace detail {

template <class Real>
coupling<Real> to_coupling(coupling_part<Real> part) {
    if (part.features)
        part.report.rank = part.features->rank();
    return access::make<coupling<Real>>(std::move(part));
}

} // namespace detail

/// Any `g(source, target)`, summed link by link at a cost of O(entries). States are numbers if
/// `Dimension` is 1 and `std::array`s otherwise; g returns either.
template <std::size_t Dimension = 1, class Real = double, class G>
coupling<Real> direct_coupling(G g) {
    return detail::to_coupling(detail::callable_part<Dimension, Real>(std::move(g)));
}

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/coupling/impl/coupling.ipp>
#endif

#endif
