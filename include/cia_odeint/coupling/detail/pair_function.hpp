#ifndef CIA_ODEINT_COUPLING_DETAIL_PAIR_FUNCTION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_PAIR_FUNCTION_HPP

#include <cia_odeint/detail/link_list.hpp>
#include <cia_odeint/detail/link_slice.hpp>
#include <cia_odeint/detail/node_value.hpp>
#include <cia_odeint/detail/scalar_rows.hpp>
#include <cia_odeint/detail/weight_signs.hpp>

#include <array>
#include <cstddef>
#include <memory>
#include <utility>

namespace cia_odeint::detail {

/// A tile of links, as a coupling sees it.
template <class Rows>
struct tile_pairs {
    Rows source;
    Rows target;
    std::size_t count;
    Rows scratch;

    template <class Other>
    operator tile_pairs<Other>() const {
        return {Other{source}, Other{target}, count, Other{scratch}};
    }
};

/// Where the links that take a block's term back note the error that they leave behind.
struct link_errors {
    weight_signs signs;       ///< Of the blocks. With none, nothing is noted.
    double share = 0;         ///< Of such a term.
    double* bounds = nullptr; ///< Node by node, for each output.

    /// Calls `visit(i, share times its weight)` for each of those links.
    template <class Visit>
    void for_each_taken(const link_list& links, Visit&& visit) const {
        if (!signs.any())
            return;
        std::array<std::size_t, tile_size>
            taken; // Listed first, since jumps would be mispredicted.
        std::size_t count = 0;
        for (std::size_t i = 0; i < links.count; ++i) {
            taken[count] = i;
            count += signs.opposes(links.weight[i]) ? 1U : 0U;
        }
        for (std::size_t k = 0; k < count; ++k)
            visit(taken[k], share * links.weight[taken[k]]);
    }
};

/// g itself, for the direct sum and for corrections that features would make too dear.
template <class Real>
class pair_function {
public:
    using plain = scalar_rows<Real, false>;
    using tangent = scalar_rows<Real, true>;

    virtual ~pair_function() = default;

    virtual std::size_t scratch_rows() const { return 0; }
    /// For planning: the loads' worth of time that a link takes.
    virtual double link_cost() const { return 60; }

    virtual void evaluate(const tile_pairs<plain>& pairs, plain out) const = 0;
    virtual void evaluate(const tile_pairs<tangent>& pairs, tangent out) const = 0;

    /// A g so cheap that filling tiles would dominate adds its links to `sums` here, and says so.
    /// It may ignore `errors` if the error of its blocks is bounded in another way.
    virtual bool add_links(const link_list& /*links*/, const Real* /*states*/, double* /*sums*/,
                           const link_errors& /*errors*/) const {
        return false;
    }

    /// A g so cheap that even listing its links would dominate takes them as they are stored.
    /// The state that pads a slice is infinite.
    virtual bool takes_slices() const { return false; }
    virtual void add_slice(const link_slice& /*links*/, const Real* /*states*/,
                           double* /*sums*/) const {}
};

/// Implements both forms by the template `evaluate_tile`, which gets its tiles as `Rows`.
template <class Derived, class Real, template <class, bool> class Rows = batch_rows>
class basic_pair_function : public pair_function<Real> {
    using typename pair_function<Real>::plain;
    using typename pair_function<Real>::tangent;
    using values = Rows<Real, false>;
    using duals = Rows<Real, true>;

public:
    void evaluate(const tile_pairs<plain>& pairs, plain out) const final {
        static_cast<const Derived&>(*this).evaluate_tile(tile_pairs<values>(pairs), values{out});
    }
    void evaluate(const tile_pairs<tangent>& pairs, tangent out) const final {
        static_cast<const Derived&>(*this).evaluate_tile(tile_pairs<duals>(pairs), duals{out});
    }
};

/// One output, which is the same for all links.
template <class Real>
class constant_function final
    : public basic_pair_function<constant_function<Real>, Real, scalar_rows> {
public:
    explicit constant_function(double value) : value_(static_cast<Real>(value)) {}

    template <class Pairs, class Rows>
    void evaluate_tile(const Pairs& pairs, Rows out) const {
        for (std::size_t plane = 0; plane < Rows::planes; ++plane)
            fill_rows(out.plane(plane), 1, pairs.count, plane == 0 ? value_ : 0);
    }

private:
    Real value_;
};

template <std::size_t Dimension, class Real, class G>
class callable_pair_function final
    : public basic_pair_function<callable_pair_function<Dimension, Real, G>, Real, scalar_rows> {
    using state = node_state<Dimension, Real>;
    static_assert(std::is_invocable_v<const G&, const state&, const state&>,
                  "a coupling is called as g(source state, target state), with numbers if the "
                  "dimension is 1 and with std::arrays otherwise");

public:
    static constexpr std::size_t outputs =
        flat_size<std::decay_t<std::invoke_result_t<const G&, const state&, const state&>>>;

    explicit callable_pair_function(G g) : g_(std::move(g)) {}

    template <class Pairs, class Rows>
    void evaluate_tile(const Pairs& pairs, Rows out) const {
        map_nodes<Dimension>(std::array<Rows, 2>{pairs.source, pairs.target}, pairs.count, out,
                             [this](const auto& x) {
                                 return flatten<Real>(
                                     g_(to_node_state<Dimension>(x.data()),
                                        to_node_state<Dimension>(x.data() + Dimension)));
                             });
    }

private:
    G g_;
};

} // namespace cia_odeint::detail

#endif
