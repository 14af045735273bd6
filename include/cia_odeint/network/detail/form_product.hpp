#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_PRODUCT_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_PRODUCT_HPP

#include <cia_odeint/detail/distribution.hpp>
#include <cia_odeint/network/detail/sum_mode.hpp>

#include <algorithm>
#include <cstddef>

namespace cia_odeint::detail {

class sparse_matrix;

/// The features that a plan multiplies: a row of 1, 2, 4 or 8 lanes for each node, in the plan's
/// order. After them come the plan's spare rows, and a row of zeros.
template <class Real>
struct feature_table {
    Real* rows = nullptr;
    std::size_t size = 0;
    std::size_t lanes = 0;
    const distribution* scope = nullptr;
    /// `sparse_matrix::multiply`. A form has products in both precisions, and these kernels are
    /// slow to compile. Coming with the table, they are compiled only for the precisions in use.
    void (*sparse_kernel)(const sparse_matrix&, std::size_t, std::size_t, const Real*, Real*,
                          sum_mode) = nullptr;

    /// A panel of `entries` times `source`, which has this table's lanes.
    void multiply(const sparse_matrix& entries, std::size_t panel, const Real* source, Real* sums,
                  sum_mode mode) const {
        sparse_kernel(entries, lanes, panel, source, sums, mode);
    }
};

/// One form's products with a table, and the memory that they work in.
///
/// In order: `start`; `reduce_tile`, as each tile of the table is filled; `prepare`; and `add_to`
/// or `assign_to`, for each panel of rows. Tiles run in parallel, and so do panels. No result may
/// depend on the number of threads.
template <class Real>
class form_product {
public:
    virtual ~form_product() = default;

    void start(const feature_table<Real>& given) {
        table = given;
        make_room();
    }

    virtual void reduce_tile(std::size_t /*first*/, std::size_t /*last*/) {}
    virtual void prepare(std::size_t /*threads*/) {}

    /// `sums` has the table's lanes, and starts at the row `first`, a multiple of `tile_size`.
    virtual void add_to(std::size_t first, std::size_t last, Real* sums) const = 0;

    virtual void assign_to(std::size_t first, std::size_t last, Real* sums) const {
        std::fill_n(sums, (last - first) * table.lanes, Real{0});
        add_to(first, last, sums);
    }

    /// After `prepare`: false if a sum that rows share is not finite.
    virtual bool has_finite_sums() const { return true; }

    /// After `prepare`: the features that it has fetched from other processes, if any.
    virtual const Real* foreign_rows() const { return nullptr; }

protected:
    virtual void make_room() {}

    feature_table<Real> table;
};

} // namespace cia_odeint::detail

#endif
