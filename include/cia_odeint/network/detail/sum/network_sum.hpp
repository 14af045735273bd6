#ifndef CIA_ODEINT_NETWORK_DETAIL_SUM_NETWORK_SUM_HPP
#define CIA_ODEINT_NETWORK_DETAIL_SUM_NETWORK_SUM_HPP

#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/detail/tile.hpp>

#include <cstddef>

namespace cia_odeint::detail {

/// Multiplies A by any number of features, which come and go as tiles.
///
/// In order: `start`; `store`, for each tile; `prepare`; and for each panel `sum_panel`, followed
/// on the same thread by `recall` and `load_sums` for each of its tiles.
template <class Real>
class network_sum {
public:
    network_sum(std::size_t height, schedule order) : panel_rows(height), panel_order(order) {}
    virtual ~network_sum() = default;

    const std::size_t panel_rows;
    const schedule panel_order;

    /// The rows that a tile needs for `recall` and `load_sums`.
    static std::size_t tile_rows(std::size_t features) { return round_up(features, 8); }

    /// If the features are `cheap`, it need not keep them.
    virtual void start(std::size_t features, bool cheap, std::size_t threads) = 0;

    /// Where the tile from the row `first` on has its features: in `spare`, or in a place of its
    /// own.
    virtual tile<Real> place_of(std::size_t /*first*/, tile<Real> spare) { return spare; }

    virtual void store(std::size_t first, std::size_t count, const_tile<Real> features) = 0;
    virtual void prepare(std::size_t threads) = 0;
    /// After `prepare`: false if a sum that rows share is not finite.
    virtual bool has_finite_sums() const = 0;

    /// After `prepare`: one feature of a column, if the features are kept.
    virtual Real feature(std::size_t k, std::size_t column) const = 0;

    virtual void sum_panel(std::size_t /*panel*/, std::size_t /*thread*/) {}

    /// Puts the features back into their place. False if they have to be computed again.
    virtual bool recall(std::size_t first, std::size_t count, tile<Real> features) = 0;
    virtual void load_sums(std::size_t thread, std::size_t first, std::size_t count,
                           const_tile<Real> features, tile<Real> sums) = 0;
};

} // namespace cia_odeint::detail

#endif
