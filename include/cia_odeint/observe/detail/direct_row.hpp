#ifndef CIA_ODEINT_OBSERVE_DETAIL_DIRECT_ROW_HPP
#define CIA_ODEINT_OBSERVE_DETAIL_DIRECT_ROW_HPP

#include <cia_odeint/coupling/detail/expansion_tiles.hpp>
#include <cia_odeint/network/detail/row_reader.hpp>
#include <cia_odeint/system/detail/range_finder.hpp>
#include <cia_odeint/system/detail/summand.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <vector>

namespace cia_odeint::detail {

/// One row of a stated sum, from g and the network's links, and the error that the promise allows
/// it. It shares no code with the ways in which rows are summed and repaired.
///
/// A false alarm would end a good run, so it allows sixteen times the rounding that those aim for.
template <class Real>
class direct_row {
public:
    /// `inputs` has each input's values for all nodes, one input after the other.
    direct_row(const stated_sum<Real>& sum, const evaluation<Real>& call,
               const std::vector<Real>& inputs, const row_reader& reader, std::size_t node,
               row_accumulator& row)
        : sums(sum.part.outputs.size()), magnitudes(sums), network_(*sum.links), part_(sum.part),
          call_(call), inputs_(inputs), node_(node) {
        reader.for_each_link(node, row, [&](std::size_t l, double a) { links_.push_back({l, a}); });
        for_each_term(*part_.pairs, [&](std::size_t c, double term) {
            sums[c] += term;
            magnitudes[c] += std::abs(term);
        });
    }

    std::vector<double> sums;       ///< Of each output's terms,
    std::vector<double> magnitudes; ///< and of their magnitudes.

    /// Whether a result keeps the promise. Each further allowance costs another pass over the row,
    /// and is rarely needed.
    bool allows(std::size_t output, double result) const {
        if (!std::isfinite(magnitudes[output]))
            return true;
        if (!std::isfinite(result))
            return magnitudes[output] > limits::max() * limits::epsilon();
        double excess = std::abs(result - sums[output]) - underflow -
                        (part_.tolerance + rounding) * magnitudes[output];
        if (excess > 0 && part_.sizes)
            excess -= rounding * written_sizes(output);
        if (excess > 0)
            excess -= error_of_weights(output);
        if (excess > 0 && part_.features)
            excess -= rounding / limits::epsilon() * error_of_products(output);
        if (excess > 0 && part_.blocks)
            excess -= error_of_tree(output);
        return !(excess > 0);
    }

private:
    using limits = std::numeric_limits<Real>;
    using rows = scalar_rows<Real, false>;
    static constexpr double rounding = 16 * most_roundings * limits::epsilon();
    static constexpr double underflow = sizeof(Real) == 8 ? 1e-220 : 1e-27;

    struct link {
        std::size_t sender;
        double weight;
    };

    /// Puts the inputs of `node(i)` into a tile.
    template <class Node>
    void load(tile<Real> x, std::size_t count, Node node) const {
        for (std::size_t k = 0; k < part_.inputs.size(); ++k)
            for (std::size_t i = 0; i < count; ++i)
                x[k][i] = inputs_[k * call_.nodes + node(i)];
        pad_rows(x, part_.inputs.size(), count);
    }

    void for_each_term(const pair_function<Real>& g,
                       function_ref<void(std::size_t, double)> visit) const {
        const std::size_t inputs = part_.inputs.size();
        buffer<Real> memory((2 * inputs + sums.size() + g.scratch_rows()) * tile_stride);
        const auto at = [&](std::size_t row) {
            return rows::packed(tile<Real>(memory.data()).from(row), 0);
        };
        load(at(inputs).values, tile_size, [&](std::size_t /*i*/) { return node_; });
        for (std::size_t first = 0; first < links_.size(); first += tile_size) {
            const std::size_t count = std::min(tile_size, links_.size() - first);
            load(at(0).values, count, [&](std::size_t i) { return links_[first + i].sender; });
            g.evaluate({at(0), at(inputs), count, at(2 * inputs + sums.size())}, at(2 * inputs));
            for (std::size_t c = 0; c < sums.size(); ++c)
                for (std::size_t i = 0; i < count; ++i)
                    visit(c, links_[first + i].weight * double{at(2 * inputs).values[c][i]});
        }
    }

    double written_sizes(std::size_t output) const {
        double total = 0;
        for_each_term(*part_.sizes, [&](std::size_t c, double size) {
            total += c == output ? std::abs(size) : 0;
        });
        return total;
    }

    /// A link's weight may be kept as its block's plus a correction. No block outweighs the
    /// heaviest row.
    double error_of_weights(std::size_t output) const {
        const std::vector<double>& strengths = network_.in_strength();
        double terms = 0;
        auto next = links_.begin();
        for_each_term(*part_.pairs, [&](std::size_t c, double term) {
            terms += c == output ? std::abs(term / next++->weight) : 0;
        });
        return limits::epsilon() * *std::max_element(strengths.begin(), strengths.end()) * terms;
    }

    /// One rounding of the products of features. A bounded feature counts as 1, and a block of
    /// them may have every node in it.
    double error_of_products(std::size_t output) const {
        range_finder<Real> finder;
        const state_range* ranges = finder.find(call_, part_.inputs);
        finder.find_cores(call_, part_.inputs);
        const std::shared_ptr<const expansion<Real>> terms = part_.features->select(ranges);
        if (!terms || (terms->is_local(ranges) && (part_.sizes || part_.tolerance > 0)))
            return 0;
        const std::size_t rank = terms->rank();
        buffer<Real> memory(expansion_tiles<Real>::rows(*terms, part_, 1, rank) * tile_stride);
        const expansion_tiles<Real> tiles(*terms, part_, 1, rank, ranges,
                                          tile<Real>(memory.data()));
        std::vector<double> sent(rank);
        double heaviest = links_.empty() ? 1 : 0;
        for (std::size_t first = 0; first < links_.size(); first += tile_size) {
            const std::size_t count = std::min(tile_size, links_.size() - first);
            load(tiles.x, count, [&](std::size_t i) { return links_[first + i].sender; });
            tiles.lift(count);
            for (std::size_t i = 0; i < count; ++i) {
                const double weight = std::abs(links_[first + i].weight);
                heaviest = std::max(heaviest, weight);
                for (std::size_t k = 0; k < rank; ++k)
                    sent[k] += weight * (terms->is_bounded() ? 1 : std::abs(tiles.features[k][i]));
            }
        }
        load(tiles.x, 1, [&](std::size_t /*i*/) { return node_; });
        tiles.lift(1);
        double products = 0;
        for (std::size_t k = 0; k < rank; ++k) {
            const bool is_shared = terms->is_bounded() || terms->is_steady(k);
            fill_rows(tiles.sums, rank, 1, 0);
            tiles.sums[k][0] = static_cast<Real>(
                sent[k] + (is_shared ? heaviest * to_double(call_.nodes) / most_roundings : 0));
            products += std::abs(tiles.combine(1)[output][0]);
        }
        return limits::epsilon() * products;
    }

    /// The tolerance of sum_l |a_ml phi| times the largest h.
    double error_of_tree(std::size_t output) const {
        const std::size_t inputs = part_.inputs.size();
        std::vector<Real> ends(2 * inputs);
        std::vector<double> h(sums.size(), 1.0);
        double weight = 0;
        double usual = 0;
        for (const link& one : links_) {
            for (std::size_t k = 0; k < inputs; ++k) {
                ends[k] = inputs_[k * call_.nodes + one.sender];
                ends[inputs + k] = inputs_[k * call_.nodes + node_];
            }
            const kernel_value kernel =
                part_.blocks->split_link(ends.data(), &ends[inputs], h.data());
            weight += std::abs(one.weight) *
                      ((part_.tolerance + rounding) * std::abs(kernel.phi) + kernel.doubt);
            usual = std::max(usual, std::abs(h[output]));
        }
        return weight * usual;
    }

    const network_data& network_;
    const coupling_part<Real>& part_;
    const evaluation<Real>& call_;
    const std::vector<Real>& inputs_;
    std::size_t node_;
    std::vector<link> links_;
};

} // namespace cia_odeint::detail

#endif
