#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_DENSE_FORM_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_DENSE_FORM_HPP

#include <cia_odeint/network/detail/form.hpp>
#include <cia_odeint/network/detail/form/dense_matrix.hpp>

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

namespace cia_odeint::detail {

class dense_form;

template <class Real>
class dense_product final : public form_product<Real> {
    using form_product<Real>::table;

public:
    explicit dense_product(const dense_form& matrix);

    void add_to(std::size_t first, std::size_t last, Real* sums) const override {
        with_lanes(table.lanes, [&](auto lanes) {
            values_.add_product<lanes()>(first, last, table.rows, sums);
        });
    }

private:
    const dense_matrix& values_;
};

/// Stores all N^2 entries, for full matrices of many different weights. It reads them in order and
/// needs no indices, so an entry costs about half a load for two features.
class dense_form final : public basic_form<dense_form, dense_product> {
public:
    static constexpr std::string_view name = "a dense matrix";

    explicit dense_form(dense_matrix matrix)
        : basic_form(matrix.columns()), values(std::move(matrix)) {}

    const dense_matrix values;

    row_lister rows(row_filter /*wanted*/) const override {
        return [this](std::size_t row, row_sink sink) { values.for_each_in_row(row, sink); };
    }

    double cost(std::size_t features) const override { return dense_cost(size, size, features); }
    std::size_t terms() const override { return size * size; }
    std::size_t bytes() const override { return values.bytes(); }
    std::string describe() const override { return message(size, " x ", size, " values"); }

    std::shared_ptr<const form> scaled(double factor) const override {
        return std::make_shared<dense_form>(values.times(factor));
    }

    std::unique_ptr<local_product> make_local_product() const override {
        return std::make_unique<local_rows<dense_matrix>>(values, size);
    }
};

template <class Real>
dense_product<Real>::dense_product(const dense_form& matrix) : values_(matrix.values) {}

} // namespace cia_odeint::detail

#endif
