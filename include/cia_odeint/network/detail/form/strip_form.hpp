#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_STRIP_FORM_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_STRIP_FORM_HPP

#include <cia_odeint/network/detail/form.hpp>
#include <cia_odeint/network/detail/form/dense_matrix.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

template <class Real>
class strip_product;

/// A dense matrix in strips of eight rows, each without its columns of zeros. A dense product waits
/// for memory, so it gains what it need not read.
class strip_form final : public basic_form<strip_form, strip_product> {
public:
    static constexpr std::string_view name = "dense strips";
    static constexpr std::size_t height = 8;

    /// Whether the matrix has enough gaps to repay the lists of columns.
    static bool suits(const dense_matrix& whole) {
        std::size_t kept = 0;
        for_each_piece(whole, [&](std::size_t /*strip*/, std::size_t /*column*/) { ++kept; });
        return to_double(kept * height) < 0.85 * to_double(whole.columns() * whole.columns());
    }

    explicit strip_form(const dense_matrix& whole)
        : basic_form(whole.columns()), starts(divide_up(size, height) + 1) {
        for_each_piece(whole, [&](std::size_t /*strip*/, std::size_t column) {
            columns.push_back(to_index(column));
        });
        values = buffer<double>(columns.size() * height);
        std::size_t piece = 0;
        for_each_piece(whole, [&](std::size_t strip, std::size_t column) {
            for (std::size_t i = 0; i < height; ++i)
                values[piece * height + i] = whole(strip * height + i, column);
            starts[strip + 1] = ++piece;
        });
        for (std::size_t strip = 1; strip < starts.size(); ++strip)
            starts[strip] = std::max(starts[strip], starts[strip - 1]);
    }

    std::vector<std::size_t> starts; ///< Of each strip's pieces.
    std::vector<node_index> columns; ///< Of each piece.
    buffer<double> values;

    template <class Visit>
    void for_each_in_row(std::size_t row, Visit&& visit) const {
        for (std::size_t piece = starts[row / height]; piece < starts[row / height + 1]; ++piece)
            if (const double value = values[piece * height + row % height]; value != 0)
                visit(columns[piece], value);
    }

    row_lister rows(row_filter /*wanted*/) const override {
        return [this](std::size_t row, row_sink sink) { for_each_in_row(row, sink); };
    }

    double cost(std::size_t features) const override {
        return dense_cost(height, columns.size(), features);
    }
    std::size_t terms() const override { return values.size(); }
    std::size_t bytes() const override {
        return 8 * (values.size() + starts.size()) + 4 * columns.size();
    }
    std::string describe() const override { return message(values.size(), " values in strips"); }

    std::shared_ptr<const form> scaled(double factor) const override {
        const auto result = std::make_shared<strip_form>(*this);
        for (double& value : result->values)
            value *= factor;
        return result;
    }

    std::unique_ptr<local_product> make_local_product() const override {
        return std::make_unique<local_rows<strip_form>>(*this, size);
    }

private:
    template <class Visit>
    static void for_each_piece(const dense_matrix& whole, Visit&& visit) {
        for (std::size_t top = 0; top < whole.columns(); top += height)
            for (std::size_t column = 0; column < whole.columns(); ++column)
                if (const double* piece = whole.from(top, column);
                    std::any_of(piece, piece + height, [](double a) { return a != 0; }))
                    visit(top / height, column);
    }
};

template <class Real>
class strip_product final : public form_product<Real> {
    using form_product<Real>::table;
    static constexpr std::size_t height = strip_form::height;

public:
    explicit strip_product(const strip_form& matrix) : matrix_(matrix) {}

    void add_to(std::size_t first, std::size_t last, Real* sums) const override {
        with_lanes(table.lanes, [&](auto lanes) {
            for (std::size_t top = first; top < last; top += height)
                for (std::size_t lane = 0; lane < std::size_t{lanes()}; lane += 4)
                    add_strip<lanes()>(top, std::min(height, last - top), table.rows + lane,
                                       sums + (top - first) * lanes() + lane);
        });
    }

private:
    /// Up to four lanes. Four sums are kept going, so that additions do not wait for each other.
    template <std::size_t Lanes>
    void add_strip(std::size_t top, std::size_t count, const Real* features, Real* sums) const {
        constexpr std::size_t together = std::min<std::size_t>(Lanes, 4);
        constexpr std::size_t ways = 4 / together;
        std::array<lane_array<double, height>, 4> sum{};
        const auto add = [&](std::size_t piece, std::size_t way) {
            const auto column = load_row<height>(matrix_.values.data(), piece);
            const Real* sent = features + matrix_.columns[piece] * Lanes;
#pragma GCC unroll 4
            for (std::size_t k = 0; k < together; ++k)
                sum[way * together + k] += column * static_cast<double>(sent[k]);
        };
        std::size_t piece = matrix_.starts[top / height];
        const std::size_t end = matrix_.starts[top / height + 1];
        for (; piece + ways <= end; piece += ways)
#pragma GCC unroll 4
            for (std::size_t way = 0; way < ways; ++way)
                add(piece + way, way);
        for (; piece < end; ++piece)
            add(piece, 0);
#pragma GCC unroll 4
        for (std::size_t k = together; k < 4; ++k)
            sum[k % together] += sum[k];
        std::array<std::array<double, height>, together> totals;
#pragma GCC unroll 4
        for (std::size_t k = 0; k < together; ++k)
            sum[k].store(totals[k].data());
        for (std::size_t i = 0; i < count; ++i)
            for (std::size_t k = 0; k < together; ++k)
                sums[i * Lanes + k] += static_cast<Real>(
                    std::isnan(totals[k][i]) ? sum_of_links(matrix_, top + i, features + k, Lanes)
                                             : totals[k][i]);
    }

    const strip_form& matrix_;
};

} // namespace cia_odeint::detail

#endif
