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
        return renumbered(&detail::coupling_part<Real>::inputs, components);
    }

    /// Adds its value c to the derivative's component `components[c]`.
    coupling acting_on(const std::vector<std::size_t>& components) const {
        coupling result = renumbered(&detail::coupling_part<Real>::outputs, components);
        for (auto& part : result.data_)
            part.placed = true;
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

    coupling renumbered(detail::component_list detail::coupling_part<Real>::*list,
                        const std::vector<std::size_t>& components) const {
        std::size_t needed = 0;
        for (const auto& part : data_)
            for (const std::size_t component : part.*list)
                needed = std::max(needed, component + 1);
        if (components.size() != needed)
            detail::fail("the coupling needs a list of ", needed, " components, but got ",
                         components.size());
        coupling result = *this;
        for (auto& part : result.data_)
            for (std::size_t& component : part.*list)
                component = components[component];
        return result;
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
