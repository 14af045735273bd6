#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_HPP

#include <cia_odeint/detail/distribution.hpp>
#include <cia_odeint/detail/node_order.hpp>
#include <cia_odeint/detail/row_matrix.hpp>
#include <cia_odeint/detail/weight_signs.hpp>
#include <cia_odeint/network/detail/adjacency_image.hpp>
#include <cia_odeint/network/detail/cost.hpp>
#include <cia_odeint/network/detail/form_product.hpp>
#include <cia_odeint/network/detail/local_product.hpp>
#include <cia_odeint/network/detail/row_accumulator.hpp>
#include <cia_odeint/network/detail/row_totals.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// Takes the entries of one row, by their columns in a plan's order. Repeats add up.
struct row_sink {
    row_accumulator& sum;
    const node_order& order;

    void operator()(std::size_t column, double value) const {
        sum.add(order.node_at(column), value);
    }
};

/// Passes a row's entries to the sink. It is called from several threads at once.
using row_lister = std::function<void(std::size_t row, row_sink sink)>;

/// The columns [first, last) of a row, which all have one weight.
struct column_run {
    std::size_t first;
    std::size_t last;
    double weight;
};

/// A row as long runs, and as single entries that add to them. Columns are positions among the
/// nodes of all processes.
struct row_pieces {
    std::vector<column_run> runs;
    row_accumulator entries;
};

/// Adds a form's share to a row. It is called from several threads at once.
using piece_lister = std::function<void(std::size_t row, row_pieces& pieces)>;

/// Takes the column and the value of an entry.
using column_sink = function_ref<void(std::size_t column, double value)>;

/// Whether a row will be asked for.
using row_filter = function_ref<bool(std::size_t row)>;

/// What a form's `local_product` does with its links.
enum class link_route {
    listed,  ///< It lists them afresh, for g.
    stored,  ///< It has them one by one, for g.
    expanded ///< It sums features over whole sets of senders.
};

/// One summand of A, in a shape that is quick to multiply. Its rows and columns are positions in
/// the order of its plan. It never changes. Derive from `basic_form`.
class form {
public:
    explicit form(std::size_t rows) : size(rows) {}
    virtual ~form() = default;

    const std::size_t size;

    /// A name that no other class of forms has.
    virtual std::string_view kind() const = 0;

    virtual std::unique_ptr<form_product<double>> make_product(double /*tag*/) const = 0;
    virtual std::unique_ptr<form_product<float>> make_product(float /*tag*/) const = 0;
    /// The lister may refer to the form.
    virtual row_lister rows(row_filter wanted) const = 0;

    /// The expected time, in loads, to multiply this many features.
    virtual double cost(std::size_t features) const = 0;
    /// The values that a product with one vector reads and adds.
    virtual std::size_t terms() const = 0;
    virtual std::size_t bytes() const = 0;

    // The rest is optional. Each default is right for any form, at a cost in its links.

    virtual std::string describe() const { return std::string(kind()); }
    /// About the number of its non-zeros.
    virtual double links() const { return to_double(size) * to_double(size); }
    /// An entry, if it can be looked up.
    virtual std::optional<double> at(std::size_t /*row*/, std::size_t /*column*/) const {
        return std::nullopt;
    }

    /// The height of the panels that its product needs; 0 if any will do.
    virtual std::size_t panel_rows() const { return 0; }
    /// Rows that its product appends to the table. Only a form with panels may have some.
    virtual std::size_t spare_rows() const { return 0; }

    virtual link_route route() const { return link_route::listed; }
    virtual std::unique_ptr<local_product> make_local_product() const;
    virtual void add_totals(const node_order& order, row_totals& totals) const;
    virtual void draw(const node_order& order, adjacency_image& image) const;
    // A form that adds whole sets of senders needs the next three, or a sender that is taken back
    // again could swamp a row unnoticed.

    /// Those of the weights of its sets.
    virtual weight_signs set_signs() const { return {}; }

    /// Lists its entries that may take a sender back, in a plan whose sets have these signs. A
    /// column from `size` on is one of the product's `foreign_rows`.
    virtual void list_taken(weight_signs /*signs*/, entry_sink /*visit*/) const {}

    /// Visits an entry of the row's sets, which the bits pick, and returns the size of the sets.
    /// It visits none if the entry is another process's.
    virtual double sample_row(std::size_t /*row*/, std::uint64_t /*bits*/,
                              column_sink /*visit*/) const {
        return 0;
    }

    /// Like `rows`, but a run is not written out. Collective.
    virtual piece_lister pieces(const distribution& scope) const;

    /// Whether every row feels the rounding of all nodes, as under an FFT.
    virtual bool mixes_rows() const { return false; }

    /// Itself times a factor that is not 0. If null, its links are listed and scaled.
    virtual std::shared_ptr<const form> scaled(double /*factor*/) const { return nullptr; }
};

/// Each non-zero of the sum of some forms, of which there is at least one.
void list_entries(const std::vector<const form*>& forms, entry_sink visit);

/// Gives a form its kind from `Derived::name`, and its products in both precisions from the
/// template `Product`, which is constructed from the form.
template <class Derived, template <class> class Product>
class basic_form : public form {
public:
    using form::form;

    std::string_view kind() const final { return Derived::name; }

    std::unique_ptr<form_product<double>> make_product(double /*tag*/) const final {
        return std::make_unique<Product<double>>(static_cast<const Derived&>(*this));
    }
    std::unique_ptr<form_product<float>> make_product(float /*tag*/) const final {
        return std::make_unique<Product<float>>(static_cast<const Derived&>(*this));
    }
};

/// Null if it is of another class. It needs no run-time type information.
template <class Form>
const Form* form_cast(const form& any) {
    return any.kind() == Form::name ? static_cast<const Form*>(&any) : nullptr;
}

} // namespace cia_odeint::detail

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/network/detail/impl/form.ipp>
#endif

#endif
