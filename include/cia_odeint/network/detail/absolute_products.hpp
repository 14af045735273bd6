#ifndef CIA_ODEINT_NETWORK_DETAIL_ABSOLUTE_PRODUCTS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_ABSOLUTE_PRODUCTS_HPP

#include <cia_odeint/detail/index.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

// Row m of A = U V^T has the strength sum_l |u_m . v_l|. overlapping_strengths.hpp tells what it
// saves not to list those N products for each row.
namespace cia_odeint::detail {

/// Answers sum_l |u . v_l| for fixed vectors v_l, from a k-d tree of their directions. Where all
/// products in a box have one sign, they add up to the product with the box's sum. For n vectors of
/// r components an answer takes O(log n) up to r = 2, and O(n^(1 - 1 / (r - 1))) beyond.
class absolute_products {
public:
    /// `vectors` holds one after the other.
    absolute_products(std::vector<double> vectors, std::size_t components)
        : components_(components), count_(vectors.size() / components) {
        std::vector<double> directions;
        for (std::size_t l = 0; l < count_; ++l) {
            const double* v = &vectors[l * components];
            double length = 0;
            for (std::size_t k = 0; k < components; ++k)
                length = std::max(length, std::abs(v[k]));
            for (std::size_t k = 0; k < components; ++k)
                directions.push_back(length > 0 ? v[k] / length : 0);
        }
        std::vector<std::size_t> order(count_);
        std::iota(order.begin(), order.end(), std::size_t{0});
        build(0, order.data(), count_, vectors, directions);
        for (std::size_t k = 0; k < components; ++k)
            for (const std::size_t l : order)
                by_component_.push_back(vectors[l * components + k]);
    }

    double sum(const double* u) const { return sum(0, 0, count_, u); }

private:
    static constexpr std::size_t leaf_size = 64;

    struct extent {
        double middle = 0; // Of the directions.
        double radius = 0;
        double sum = 0; // Of the vectors.
    };

    void build(std::size_t node, std::size_t* order, std::size_t count,
               const std::vector<double>& vectors, const std::vector<double>& directions) {
        boxes_.resize(std::max(boxes_.size(), (node + 1) * components_));
        extent* box = &boxes_[node * components_];
        std::size_t widest = 0;
        for (std::size_t k = 0; k < components_ && count > 0; ++k) {
            double low = 1;
            double high = -1;
            double total = 0;
            for (std::size_t i = 0; i < count; ++i) {
                low = std::min(low, directions[order[i] * components_ + k]);
                high = std::max(high, directions[order[i] * components_ + k]);
                total += vectors[order[i] * components_ + k];
            }
            box[k] = {(low + high) / 2, (high - low) / 2, total};
            widest = box[k].radius > box[widest].radius ? k : widest;
        }
        if (count <= leaf_size)
            return;
        std::nth_element(
            order, order + count / 2, order + count, [&](std::size_t a, std::size_t b) {
                return directions[a * components_ + widest] < directions[b * components_ + widest];
            });
        build(2 * node + 1, order, count / 2, vectors, directions);
        build(2 * node + 2, order + count / 2, count - count / 2, vectors, directions);
    }

    double sum(std::size_t node, std::size_t first, std::size_t count, const double* u) const {
        extent product;
        for (std::size_t k = 0; k < components_; ++k) {
            const extent& box = boxes_[node * components_ + k];
            product.middle += u[k] * box.middle;
            product.radius += std::abs(u[k]) * box.radius;
            product.sum += u[k] * box.sum;
        }
        if (std::abs(product.middle) >= product.radius)
            return std::abs(product.sum);
        if (count > leaf_size)
            return sum(2 * node + 1, first, count / 2, u) +
                   sum(2 * node + 2, first + count / 2, count - count / 2, u);
        std::array<double, leaf_size> products{};
        for (std::size_t k = 0; k < components_; ++k)
            for (std::size_t i = 0; i < count; ++i)
                products[i] += u[k] * by_component_[k * count_ + first + i];
        for (double& value : products)
            value = std::abs(value);
        return std::reduce(products.begin(), products.end());
    }

    std::size_t components_;
    std::size_t count_;
    std::vector<extent> boxes_;
    std::vector<double> by_component_;
};

} // namespace cia_odeint::detail

#endif
