#ifndef CIA_ODEINT_STATE_NETWORK_STATE_HPP
#define CIA_ODEINT_STATE_NETWORK_STATE_HPP

#include <cia_odeint/detail/access.hpp>
#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/state/detail/finite.hpp>
#include <cia_odeint/state/detail/index_iterator.hpp>

#include <boost/numeric/odeint/util/copy.hpp>
#include <boost/numeric/odeint/util/is_resizeable.hpp>
#include <boost/numeric/odeint/util/resize.hpp>
#include <boost/numeric/odeint/util/same_size.hpp>

#include <boost/numeric/odeint/algebra/algebra_dispatcher.hpp>

#include <algorithm>
#include <cstddef>
#include <exception>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint {

struct parallel_algebra;

namespace detail {

template <class Real>
struct state_data {
    std::shared_ptr<const state_layout> layout;
    buffer<Real> values;
    /// A stepper's own temporary, which may hold NaN while a step is only being tried.
    bool is_trial = false;
    /// Set in a trial that stems from an evaluation outside a coupling's domain. Its values are
    /// NaN, so step control rejects it; whatever would keep them throws this instead.
    mutable std::exception_ptr failure = nullptr;
    /// For each component, in place of a stepper's own. Whoever sets them keeps them alive, and
    /// copies of the state do not have them.
    const double* absolute_tolerances = nullptr;
};

} // namespace detail

/// The state of a system, from `make_state`: stored in the order of the kernels, and indexed in the
/// user's. Odeint steps it with `parallel_algebra`.
template <class Real = double>
class network_state {
public:
    using value_type = Real;
    using iterator = detail::index_iterator<network_state, Real>;
    using const_iterator = detail::index_iterator<const network_state, const Real>;

    /// For no system, until one is assigned to it.
    network_state() = default;
    network_state(const network_state& other) : data_{other.data_.layout, other.data_.values} {}
    network_state(network_state&& other) noexcept { *this = std::move(other); }
    ~network_state() = default;

    network_state& operator=(const network_state& other) {
        if (this == &other)
            return *this;
        if (other.data_.failure && !data_.is_trial)
            std::rethrow_exception(other.data_.failure);
        data_.failure = other.data_.failure;
        const Real* from = other.data_.values.data();
        if (other.data_.is_trial && !data_.is_trial && !other.data_.layout->is_checked_by_system())
            detail::require_finite_values(from, other.size(), other.data_.layout.get(), "state",
                                          detail::latest_evaluation().time);
        data_.values.resize(other.size());
        data_.layout = other.data_.layout;
        data_.is_trial = data_.is_trial && data_.layout;
        detail::parallel_ranges(size(), size() / 4, [&](std::size_t first, std::size_t last) {
            std::copy(from + first, from + last, data_.values.data() + first);
        });
        return *this;
    }

    network_state& operator=(network_state&& other) noexcept {
        std::swap(data_, other.data_);
        return *this;
    }

    std::size_t size() const { return data_.values.size(); }
    std::size_t node_count() const { return data_.layout ? data_.layout->nodes : 0; }
    std::size_t dimension() const { return data_.layout ? data_.layout->dimension() : 0; }

    /// Throws std::out_of_range for a node or component that does not exist.
    Real& operator()(std::size_t node, std::size_t component = 0) {
        return data_.values[offset(node, component)];
    }
    Real operator()(std::size_t node, std::size_t component = 0) const {
        return data_.values[offset(node, component)];
    }

    /// By the index that a plain vector has: `node * dimension() + component`.
    Real& operator[](std::size_t index) { return data_.values[offset(index)]; }
    Real operator[](std::size_t index) const { return data_.values[offset(index)]; }

    /// Over the same indices, so in the user's order.
    iterator begin() { return {*this, 0}; }
    iterator end() { return {*this, size()}; }
    const_iterator begin() const { return {*this, 0}; }
    const_iterator end() const { return {*this, size()}; }

    /// From a plain vector, in the user's order.
    void assign(const std::vector<Real>& values) {
        if (values.size() != size())
            detail::fail("the state needs ", size(), " values, ", dimension(), " for each of ",
                         node_count(), " nodes, but got ", values.size());
        for_each_entry([&](std::size_t ours, std::size_t i) { data_.values[ours] = values[i]; });
    }

    std::vector<Real> to_vector() const {
        std::vector<Real> values(size());
        for_each_entry([&](std::size_t ours, std::size_t i) { values[i] = data_.values[ours]; });
        return values;
    }

private:
    friend struct detail::access;
    friend iterator;
    friend const_iterator;

    explicit network_state(std::shared_ptr<const detail::state_layout> layout)
        : data_{layout, detail::buffer<Real>(layout->size())} {}

    std::size_t offset(std::size_t node, std::size_t component) const {
        if (node >= node_count() || component >= dimension())
            detail::fail<std::out_of_range>("there is no component ", component, " of node ", node,
                                            " among ", node_count(), " nodes of dimension ",
                                            dimension());
        return data_.layout->order->position_of(node) * dimension() + component;
    }

    std::size_t offset(std::size_t index) const {
        const std::size_t width = std::max<std::size_t>(1, dimension());
        return offset(index / width, index % width);
    }

    template <class Visit>
    void for_each_entry(Visit&& visit) const {
        const std::size_t width = dimension();
        for (std::size_t node = 0; node < node_count(); ++node)
            for (std::size_t c = 0; c < width; ++c)
                visit(data_.layout->order->position_of(node) * width + c, node * width + c);
    }

    detail::state_data<Real> data_;
};

} // namespace cia_odeint

namespace boost::numeric::odeint {

// The tag's type differs between versions of Boost, so it is borrowed from std::vector.
template <class Real>
struct is_resizeable<cia_odeint::network_state<Real>> : is_resizeable<std::vector<Real>> {};

template <class Real>
struct same_size_impl<cia_odeint::network_state<Real>, cia_odeint::network_state<Real>> {
    static bool same_size(const cia_odeint::network_state<Real>& a,
                          const cia_odeint::network_state<Real>& b) {
        return cia_odeint::detail::access::data(a).layout ==
               cia_odeint::detail::access::data(b).layout;
    }
};

template <class Real>
struct resize_impl<cia_odeint::network_state<Real>, cia_odeint::network_state<Real>> {
    static void resize(cia_odeint::network_state<Real>& state,
                       const cia_odeint::network_state<Real>& model) {
        auto& data = cia_odeint::detail::access::data(state);
        data.values.resize(model.size());
        data.layout = cia_odeint::detail::access::data(model).layout;
        data.is_trial = data.layout != nullptr;
    }
};

template <class Real>
struct copy_impl<cia_odeint::network_state<Real>, cia_odeint::network_state<Real>> {
    static void copy(const cia_odeint::network_state<Real>& from,
                     cia_odeint::network_state<Real>& to) {
        to = from;
    }
};

template <class Real>
struct algebra_dispatcher<cia_odeint::network_state<Real>> {
    using algebra_type = cia_odeint::parallel_algebra;
};

} // namespace boost::numeric::odeint

#endif
