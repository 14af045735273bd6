#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_LOCAL_LATTICE_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_LOCAL_LATTICE_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/detail/typical_state.hpp>
#include <cia_odeint/network/detail/form/lattice/convolution.hpp>
#include <cia_odeint/network/detail/form/lattice/lattice_kernel.hpp>
#include <cia_odeint/network/detail/local_product.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// A lattice's share of a local sum. A stencil takes g for each link. An FFT has given up local
/// rounding anyway, so it takes the features about one typical state, and g for the links of
/// outliers.
class local_lattice final : public local_product {
public:
    /// `product` is null for a stencil.
    local_lattice(const lattice_kernel& kernel, std::unique_ptr<convolution> product)
        : kernel_(kernel), product_(std::move(product)) {}

    void add(const local_job& job) override {
        is_outlier_.assign(kernel_.nodes(), product_ ? 0 : 1);
        if (product_)
            add_features(job);
        outliers_.clear();
        for (std::size_t node = 0; product_ && node < kernel_.nodes(); ++node)
            if (is_outlier_[node] != 0)
                outliers_.push_back(node);
        for_each_tile(job, [&](std::size_t first, std::size_t count, std::size_t thread) {
            job.links.add_links(thread, [&](auto&& add) {
                for (std::size_t m = first; m < first + count; ++m)
                    if (is_outlier_[m] != 0)
                        kernel_.for_each_link(m, [&](std::size_t l, double a) { add(m, l, a); });
                    else
                        for (const std::size_t l : outliers_)
                            if (const double a = kernel_.at(m, l); a != 0)
                                add(m, l, a);
            });
        });
    }

private:
    void for_each_tile(const local_job& job,
                       function_ref<void(std::size_t, std::size_t, std::size_t)> visit) const {
        parallel_for(
            tile_count(kernel_.nodes()), job.threads, [&](std::size_t t, std::size_t thread) {
                visit(t * tile_size, std::min(tile_size, kernel_.nodes() - t * tile_size), thread);
            });
    }

    void add_features(const local_job& job) {
        const node_sample sample(0, kernel_.nodes());
        for (std::size_t c = 0; c < job.inputs; ++c) {
            const double pivot =
                sample.median([&](std::size_t node) { return job.tiles[0]->input(node, c); });
            for (std::size_t thread = 0; thread < job.threads; ++thread)
                job.tiles[thread]->set_pivot(c, pivot);
        }
        const std::size_t width = job.tiles[0]->features();
        double* rows = at_least(tables_, 2 * kernel_.nodes() * width);
        double* sums = rows + kernel_.nodes() * width;
        const auto lifted = [&](std::size_t first, std::size_t count,
                                std::size_t thread) -> pivot_tiles& {
            job.tiles[thread]->lift(count, [&](std::size_t i) { return first + i; });
            return *job.tiles[thread];
        };
        for_each_tile(job, [&](std::size_t first, std::size_t count, std::size_t thread) {
            const pivot_tiles& tiles = lifted(first, count, thread);
            for (std::size_t i = 0; i < count; ++i) {
                is_outlier_[first + i] = tiles.is_outlier(i) ? 1 : 0;
                for (std::size_t k = 0; k < width; ++k)
                    rows[(first + i) * width + k] = tiles.feature(k)[i];
            }
        });
        product_->multiply(rows, width, sums, job.threads);
        for_each_tile(job, [&](std::size_t first, std::size_t count, std::size_t thread) {
            pivot_tiles& tiles = lifted(first, count, thread);
            for (std::size_t k = 0; k < width; ++k)
                for (std::size_t i = 0; i < count; ++i)
                    tiles.sum(k)[i] = sums[(first + i) * width + k];
            tiles.combine([](std::size_t /*node*/) { return 1.0; });
        });
    }

    const lattice_kernel& kernel_;
    std::unique_ptr<convolution> product_;
    buffer<double> tables_;
    std::vector<unsigned char> is_outlier_;
    std::vector<std::size_t> outliers_;
};

} // namespace cia_odeint::detail

#endif
