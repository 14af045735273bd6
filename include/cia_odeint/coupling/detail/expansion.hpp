#ifndef CIA_ODEINT_COUPLING_DETAIL_EXPANSION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_EXPANSION_HPP

#include <cia_odeint/coupling/detail/row_kernels.hpp>
#include <cia_odeint/detail/scalar_rows.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace cia_odeint::detail {

/// The finite values that one component takes over all nodes; [0, 0] if there are none.
struct state_range {
    double low = 0;
    double high = 0;
    /// What offsets are taken from. For the whole network it is the point of the range nearest to
    /// 0, so that no offset exceeds its state. For one block it is a typical state of the senders.
    double pivot = 0;
    /// Where about three quarters of the values lie, if the coupling asked.
    double core_low = 0;
    double core_high = 0;

    double centre() const { return 0.5 * low + 0.5 * high; }
    double width() const { return high - low; }
};

/// Thrown by couplings, which know no nodes. The system finds the node and throws domain_error.
struct outside_domain : std::runtime_error {
    outside_domain(std::size_t which, double at, const std::string& reason)
        : std::runtime_error(reason), input(which), value(at) {}

    std::size_t input;
    double value;
};

/// A tile of nodes, as a coupling sees it.
template <class Rows>
struct tile_states {
    using rows = Rows;

    Rows x;
    std::size_t count;
    const state_range* ranges; ///< For each row of x, if the coupling asked.
    Rows scratch;

    template <class Other>
    operator tile_states<Other>() const {
        return {Other{x}, count, ranges, Other{scratch}};
    }
};

template <class Real>
class expansion;

/// Picks the expansion that holds for the present states.
template <class Real>
class expansion_family {
public:
    virtual ~expansion_family() = default;

    virtual bool needs_ranges() const { return false; }
    virtual bool needs_cores() const { return false; }

    /// Null if none keeps the promise on each row. Then g itself is summed.
    virtual std::shared_ptr<const expansion<Real>> select(const state_range* ranges) const = 0;

    /// The same where g on all links costs so many loads, which limits what a new fit may cost.
    virtual std::shared_ptr<const expansion<Real>>
    select_within(const state_range* ranges, double /*budget*/, std::size_t /*nodes*/) const {
        return select(ranges);
    }

    /// Features for a delayed sum, which must mean the same at all times; null if there are none.
    virtual std::shared_ptr<const expansion<Real>> lasting(std::size_t inputs) const {
        return needs_ranges() || offset_degree() > 1
                   ? nullptr
                   : select(std::vector<state_range>(inputs).data());
    }

    /// The highest power of an offset from the pivot.
    virtual std::size_t offset_degree() const { return 0; }

    /// Whether it is known to need a pivot for each set of senders, whatever the states.
    virtual bool is_always_local() const { return offset_degree() > 1; }

    /// For planning: the rank, and the loads' worth of time that a node takes.
    virtual std::size_t rank() const = 0;
    virtual double node_cost() const { return 8.0 * to_double(rank()); }
};

/// g(x_l, x_m) = sum_k source_k(x_l) target_k(x_m). `lift` writes the source features. `combine`
/// is given the nodes' own features and the network's sums of them, and writes the coupling.
template <class Real>
class expansion : public expansion_family<Real>,
                  public std::enable_shared_from_this<expansion<Real>> {
public:
    using plain = scalar_rows<Real, false>;
    using tangent = scalar_rows<Real, true>;

    std::shared_ptr<const expansion> select(const state_range* /*ranges*/) const final {
        return this->shared_from_this();
    }

    /// Its offsets are then taken from 0.
    std::shared_ptr<const expansion> lasting(std::size_t /*inputs*/) const final {
        return this->offset_degree() > 1 ? nullptr : this->shared_from_this();
    }

    virtual std::size_t scratch_rows() const { return 0; }

    /// Whether no feature can dwarf another node's, as with sines. Then no row needs watching.
    virtual bool is_bounded() const { return false; }

    /// Whether its products may cancel far beyond what cancels in g, or a fit's error exceed a
    /// term. Then each row's error must be bounded and compared with its terms.
    virtual bool needs_audit() const { return false; }

    /// Of a fit that the library chose: its error as a share of each term,
    virtual double relative_error() const { return 0; }

    /// and whether it has a further one that does not shrink with the term.
    virtual bool has_error_floor() const { return false; }

    /// False if it holds for the values alone, so that a Jacobian product needs g itself.
    virtual bool has_slopes() const { return true; }
    /// Whether `combine` reads the states, or just their features.
    virtual bool combines_states() const { return true; }
    /// Whether lifting again is faster than fetching the features from far away.
    virtual bool lifts_cheaply() const { return false; }

    /// Null unless it has that short cut.
    virtual const row_kernels<Real>* on_rows() const { return nullptr; }

    /// True only if this feature is the same for all nodes and states.
    virtual bool is_constant(std::size_t /*feature*/) const { return false; }

    /// True for a constant feature too, but also for one that delayed sums store all the same,
    /// because saved histories have it.
    virtual bool is_steady(std::size_t feature) const { return is_constant(feature); }

    /// Set if it does not hold for all states. It is the error for where g cannot stand in.
    virtual std::optional<outside_domain> outliers(const state_range* /*ranges*/) const {
        return std::nullopt;
    }
    virtual void mark_outliers(const_tile<Real> /*x*/, std::size_t /*count*/,
                               const state_range* /*ranges*/, bool* /*marks*/) const {}

    /// Whether it is summed block by block, each about a pivot of its own. Powers above 1 of the
    /// offsets from a distant pivot would cancel, and so would take a row's digits.
    bool is_local(const state_range* ranges) const {
        return this->offset_degree() > 1 || needs_audit() || outliers(ranges).has_value();
    }

    /// A gauge is a quantity of each sender whose magnitudes, once summed, bound a row's error.
    /// By default the gauges are the features, and the error is the rounding of their products.
    virtual std::size_t gauge_count() const { return is_bounded() ? 0 : this->rank(); }

    virtual void lift_gauges(const tile_states<plain>& nodes, plain features, plain gauges) const {
        for (std::size_t k = 0; k < gauge_count(); ++k)
            std::copy_n(features.values[k], padded(nodes.count), gauges.values[k]);
    }

    /// Like `combine`, for sums of gauges with any signs. Returns the factor that makes `out` the
    /// error.
    virtual double combine_gauges(const tile_states<plain>& nodes, plain features, plain sums,
                                  plain out) const {
        combine(nodes, features, sums, out);
        return std::numeric_limits<Real>::epsilon();
    }

    virtual void lift(const tile_states<plain>& nodes, plain features) const = 0;
    virtual void lift(const tile_states<tangent>& nodes, tangent features) const = 0;
    virtual void combine(const tile_states<plain>& nodes, plain features, plain sums,
                         plain out) const = 0;
    virtual void combine(const tile_states<tangent>& nodes, tangent features, tangent sums,
                         tangent out) const = 0;
};

/// Implements both forms of each stage by the templates `lift_tile` and `combine_tile`, which get
/// their tiles as `Rows`.
template <class Derived, class Real, template <class, bool> class Rows = batch_rows>
class basic_expansion : public expansion<Real> {
    using typename expansion<Real>::plain;
    using typename expansion<Real>::tangent;
    using values = Rows<Real, false>;
    using duals = Rows<Real, true>;

public:
    void lift(const tile_states<plain>& nodes, plain features) const final {
        self().lift_tile(tile_states<values>(nodes), values{features});
    }
    void lift(const tile_states<tangent>& nodes, tangent features) const final {
        self().lift_tile(tile_states<duals>(nodes), duals{features});
    }
    void combine(const tile_states<plain>& nodes, plain features, plain sums,
                 plain out) const final {
        self().combine_tile(tile_states<values>(nodes), values{features}, values{sums},
                            values{out});
    }
    void combine(const tile_states<tangent>& nodes, tangent features, tangent sums,
                 tangent out) const final {
        self().combine_tile(tile_states<duals>(nodes), duals{features}, duals{sums}, duals{out});
    }

private:
    const Derived& self() const { return static_cast<const Derived&>(*this); }
};

} // namespace cia_odeint::detail

#endif
