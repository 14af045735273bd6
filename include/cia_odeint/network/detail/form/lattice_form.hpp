#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FORM_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FORM_HPP

#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/network/detail/form.hpp>
#include <cia_odeint/network/detail/form/lattice/fourier_convolution.hpp>
#include <cia_odeint/network/detail/form/lattice/local_lattice.hpp>
#include <cia_odeint/network/detail/form/lattice/stencil_convolution.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

// On a lattice the weight depends only on the offset d from receiver to sender, so row m gets
//
//     sum_d w_d s_(m+d).
//
// An offset with w_d != 0 is a tap. A stencil adds up the taps, in O(N taps), and each row has only
// the rounding of its own terms. An FFT takes O(N log N) for any number of taps, but each row has
// the rounding of all nodes. `stencil_cost` and `fft_cost` decide, unless the user does.
namespace cia_odeint::detail {

class lattice_form;

template <class Real>
class lattice_product final : public form_product<Real> {
    using form_product<Real>::table;

public:
    explicit lattice_product(const lattice_form& matrix);

    void prepare(std::size_t threads) override {
        const std::size_t count = table.size * table.lanes;
        if constexpr (std::is_same_v<Real, double>) {
            product_->multiply(table.rows, table.lanes, at_least(sums_, count), threads);
        } else {
            std::copy_n(table.rows, count, at_least(wide_, count));
            product_->multiply(wide_.data(), table.lanes, at_least(sums_, count), threads);
        }
    }

    void add_to(std::size_t first, std::size_t last, Real* sums) const override {
        const double* own = &sums_[first * table.lanes];
        for (std::size_t i = 0, count = (last - first) * table.lanes; i < count; ++i)
            sums[i] += static_cast<Real>(own[i]);
    }

private:
    std::unique_ptr<convolution> product_;
    buffer<double> wide_;
    buffer<double> sums_;
};

class lattice_form final : public basic_form<lattice_form, lattice_product> {
public:
    static constexpr std::string_view name = "a lattice";

    lattice_form(lattice_kernel weights, bool by_fft)
        : basic_form(weights.nodes()), kernel(std::move(weights)), taps_(kernel.taps()) {
        if (by_fft)
            spectrum_.emplace(kernel);
    }

    const lattice_kernel kernel;

    // The loads that either way takes for two features.
    static double stencil_cost(const lattice_kernel& kernel) {
        const auto length = static_cast<std::size_t>(kernel.axes[2].size);
        return to_double(kernel.nodes() / length * round_up(length, 16)) *
               (6 + 0.3 * to_double(kernel.taps()));
    }
    static double fft_cost(const lattice_kernel& kernel) {
        const fourier_grid grid(kernel);
        return to_double(round_up(grid.lines(), 8) * round_up(grid.extents[2], 8)) *
               (14 + std::log2(to_double(grid.size())));
    }

    std::unique_ptr<convolution> make_convolution() const {
        if (spectrum_)
            return std::make_unique<fourier_convolution>(kernel, *spectrum_);
        return std::make_unique<stencil_convolution>(kernel);
    }

    row_lister rows(row_filter /*wanted*/) const override {
        return [this](std::size_t row, row_sink sink) { kernel.for_each_link(row, sink); };
    }

    double cost(std::size_t features) const override {
        return to_double(divide_up(features, 2)) *
               (spectrum_ ? fft_cost(kernel) : stencil_cost(kernel));
    }
    std::size_t terms() const override {
        const double points = spectrum_ ? to_double(spectrum_->grid.size()) : 0;
        return spectrum_ ? static_cast<std::size_t>(points * (1 + 2 * std::log2(points)))
                         : size * taps_;
    }
    std::size_t bytes() const override {
        return sizeof(double) * kernel.weights.size() + (spectrum_ ? spectrum_->bytes() : 0);
    }
    std::string describe() const override {
        return message(spectrum_ ? "an FFT of a kernel with " : "a stencil with ", taps_,
                       " weights");
    }
    double links() const override { return to_double(size) * to_double(std::min(taps_, size)); }

    std::optional<double> at(std::size_t row, std::size_t column) const override {
        return kernel.at(row, column);
    }

    bool mixes_rows() const override { return spectrum_.has_value(); }

    link_route route() const override {
        return spectrum_ ? link_route::expanded : link_route::listed;
    }
    std::unique_ptr<local_product> make_local_product() const override {
        return std::make_unique<local_lattice>(kernel, spectrum_ ? make_convolution() : nullptr);
    }

    void add_totals(const node_order& order, row_totals& totals) const override {
        const std::vector<double> counts =
            kernel.row_sums([](double weight) { return weight != 0 ? 1.0 : 0.0; });
        const std::vector<double> strengths =
            kernel.row_sums([](double weight) { return std::abs(weight); });
        for (std::size_t row = 0; row < size; ++row) {
            totals.links[order.node_at(row)] += static_cast<std::int64_t>(counts[row]);
            totals.strength[order.node_at(row)] += strengths[row];
        }
        totals.has_negative |= *std::min_element(kernel.weights.begin(), kernel.weights.end()) < 0;
    }

    std::shared_ptr<const form> scaled(double factor) const override {
        lattice_kernel times = kernel;
        for (double& weight : times.weights)
            weight *= factor;
        return std::make_shared<lattice_form>(std::move(times), spectrum_.has_value());
    }

    /// Draws a sample of the rows and of the taps. A tap is drawn with odds in proportion to its
    /// weight.
    void draw(const node_order& order, adjacency_image& image) const override {
        constexpr std::size_t most_taps = 2000;
        double step = 0;
        kernel.for_each_tap([&](const lattice_point& /*offset*/, double weight) {
            step += std::abs(weight) / most_taps;
        });
        std::vector<std::pair<lattice_point, double>> taps;
        double due = step / 2;
        kernel.for_each_tap([&](const lattice_point& offset, double weight) {
            const double times = std::max(0.0, std::ceil((std::abs(weight) - due) / step));
            due += times * step - std::abs(weight);
            if (taps_ <= most_taps || times > 0)
                taps.emplace_back(offset, taps_ <= most_taps ? weight
                                                             : std::copysign(times * step, weight));
        });
        const std::size_t stride = divide_up(size, 16 * image.side);
        for (std::size_t first = 0; first < size; first += stride) {
            const std::size_t count = std::min(stride, size - first);
            const std::size_t row = first + random_bits(0, first) % count;
            const lattice_point point = kernel.point_of(row);
            for (const auto& [offset, weight] : taps)
                if (const std::ptrdiff_t column = kernel.node_at(point, offset); column >= 0)
                    image.add(order.node_at(row), order.node_at(static_cast<std::size_t>(column)),
                              to_double(count) * weight);
        }
    }

private:
    std::size_t taps_;
    std::optional<kernel_spectrum> spectrum_;
};

template <class Real>
lattice_product<Real>::lattice_product(const lattice_form& matrix)
    : product_(matrix.make_convolution()) {}

} // namespace cia_odeint::detail

#endif
