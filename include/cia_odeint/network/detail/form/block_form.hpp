#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_BLOCK_FORM_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_BLOCK_FORM_HPP

#include <cia_odeint/network/detail/block_matrix.hpp>
#include <cia_odeint/network/detail/form/local_sets.hpp>
#include <cia_odeint/network/detail/lanes.hpp>
#include <cia_odeint/network/detail/plan.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// Blocks. The rows are cut into groups, and all links from group h to group g have the weight w_gh.
// For a feature s, row m of group g then gets
//
//     sum_h w_gh T_h + d_g s_m,  with the totals  T_h = sum of s_l over the l in h.
//
// d_g corrects the diagonal: it is -w_gg where the group has no self-loops. A product costs
// O(N + blocks), however many links the blocks hold. These are the sums that the paper named in
// doc/architecture.md computes once for each community.
//
// The result is exact but for rounding. A row keeps the rounding of whole totals, also of the
// senders that its diagonal or a correction takes back. `swamp_guard` watches for that.
namespace cia_odeint::detail {

namespace cost {
inline constexpr double group = 50;
inline constexpr double grouped_row = 0.5;
} // namespace cost

inline namespace CIA_ODEINT_ISA {

template <class Real>
class block_product final : public form_product<Real> {
    using form_product<Real>::table;

public:
    explicit block_product(const block_matrix& blocks) : blocks_(blocks) {}

    void reduce_tile(std::size_t first, std::size_t last) override {
        with_lanes(table.lanes, [&](auto lanes) { sum_segments<lanes()>(first, last); });
    }

    void prepare(std::size_t /*threads*/) override {
        blocks_.sum_groups(table.lanes, partial_.data(), totals_.data());
        table.scope->sum(totals_.data(), blocks_.groups() * table.lanes);
        blocks_.weigh_groups(table.lanes, totals_.data(), received_.data());
    }

    void assign_to(std::size_t first, std::size_t last, Real* sums) const override {
        with_lanes(table.lanes, [&](auto lanes) { assign_segments<lanes()>(first, last, sums); });
        const std::size_t ungrouped = std::clamp<std::size_t>(blocks_.offsets.back(), first, last);
        std::fill(sums + (ungrouped - first) * table.lanes, sums + (last - first) * table.lanes,
                  Real{0});
    }

    /// Blocks come first in the plans that the library makes, so this need not be quick.
    void add_to(std::size_t first, std::size_t last, Real* sums) const override {
        const std::size_t lanes = table.lanes;
        blocks_.for_each_segment(first, last, [&](std::size_t g, std::size_t from, std::size_t to) {
            for (std::size_t i = from * lanes; i < to * lanes; ++i)
                sums[i - first * lanes] += received_[g * lanes + i % lanes] +
                                           static_cast<Real>(blocks_.diagonal[g]) * table.rows[i];
        });
    }

    bool has_finite_sums() const override {
        return are_finite_totals(totals_.data(), blocks_.groups() * table.lanes);
    }

private:
    void make_room() override {
        at_least(partial_, (blocks_.groups() + tile_count(table.size)) * table.lanes);
        at_least(totals_, blocks_.groups() * table.lanes);
        at_least(received_, blocks_.groups() * table.lanes);
    }

    template <int Lanes>
    void sum_segments(std::size_t first, std::size_t last) {
        constexpr int wide = 16;
        constexpr std::size_t step = wide / Lanes;
        const Real* rows = table.rows;
        blocks_.for_each_segment(first, last, [&](std::size_t g, std::size_t row, std::size_t end) {
            lane_array<Real, wide> sums{};
            for (; row + step <= end; row += step)
                sums += load_row<wide>(rows + row * Lanes);
            std::array<Real, wide> parts;
            sums.store(parts.data());
            lane_array<Real, Lanes> sum = load_row<Lanes>(parts.data());
            for (std::size_t i = 1; i < step; ++i)
                sum += load_row<Lanes>(parts.data(), i);
            for (; row < end; ++row)
                sum += load_row<Lanes>(rows, row);
            store_row(partial_.data(), g + first / tile_size, sum);
        });
    }

    template <int Lanes>
    void assign_segments(std::size_t first, std::size_t last, Real* __restrict sums) const {
        const Real* __restrict rows = table.rows;
        blocks_.for_each_segment(first, last, [&](std::size_t g, std::size_t row, std::size_t end) {
            std::array<Real, Lanes> common;
            std::copy_n(&received_[g * Lanes], Lanes, common.begin());
            const auto own = static_cast<Real>(blocks_.diagonal[g]);
            for (; row < end; ++row)
                for (std::size_t lane = 0; lane < Lanes; ++lane)
                    (sums + (row - first) * Lanes)[lane] =
                        common[lane] + own * (rows + row * Lanes)[lane];
        });
    }

    const block_matrix& blocks_;
    buffer<Real> partial_;
    buffer<double> totals_;
    buffer<Real> received_;
};

} // namespace CIA_ODEINT_ISA

/// `senders(group)` is the number of nodes in a group.
inline void add_block_totals(const block_matrix& blocks,
                             function_ref<std::size_t(std::size_t)> senders,
                             const node_order& order, row_totals& totals) {
    for (std::size_t g = 0; g < blocks.groups(); ++g) {
        row_totals common(1);
        blocks.weights.for_each_in_row(g, [&](std::size_t sender, double value) {
            common.add(0, value, to_signed(senders(sender)));
        });
        totals.has_negative |= common.has_negative;
        const double own = blocks.weight(g, g);
        for (std::size_t row = blocks.offsets[g]; row < blocks.offsets[g + 1]; ++row) {
            totals.links[order.node_at(row)] += common.links[0];
            totals.strength[order.node_at(row)] += common.strength[0];
            totals.change(order.node_at(row), own, blocks.diagonal[g]);
        }
    }
}

class block_form final : public basic_form<block_form, block_product>, public block_matrix {
public:
    static constexpr std::string_view name = "blocks";

    block_form(std::size_t rows, block_matrix blocks)
        : basic_form(rows), block_matrix(std::move(blocks)) {}

    row_lister rows(row_filter /*wanted*/) const override {
        return [this](std::size_t row, row_sink sink) { for_each_in_row(row, sink); };
    }

    double cost(std::size_t features) const override {
        return load_cost(features) *
               (to_double(groups()) * cost::group + to_double(weights.entries()) * cost::run +
                to_double(offsets.back()) * cost::grouped_row);
    }

    std::size_t terms() const override {
        std::size_t count = 0;
        for (std::size_t g = 0; g < groups(); ++g) {
            const std::size_t senders = weights.length(g);
            count += size_of(g) * (1 + (senders > 0 ? 1U : 0U) + (diagonal[g] != 0 ? 1U : 0U)) +
                     (senders > 1 ? senders : 0);
        }
        return count;
    }

    std::size_t bytes() const override { return 20 * groups() + 12 * weights.entries(); }
    std::string describe() const override {
        return message(weights.entries(), weights.entries() == 1 ? " block" : " blocks");
    }

    double links() const override {
        double count = 0;
        weights.for_each_entry([&](std::size_t g, std::size_t h, double /*weight*/) {
            count += to_double(size_of(g)) * to_double(size_of(h));
        });
        return count;
    }

    std::optional<double> at(std::size_t row, std::size_t column) const override {
        return coefficient(row, column);
    }

    link_route route() const override { return link_route::expanded; }
    std::unique_ptr<local_product> make_local_product() const override {
        return std::make_unique<local_blocks>(*this);
    }

    weight_signs set_signs() const override {
        weight_signs signs;
        weights.for_each_entry(
            [&](std::size_t /*g*/, std::size_t /*h*/, double weight) { signs.add(weight); });
        return signs;
    }

    void list_taken(weight_signs signs, entry_sink visit) const override {
        for (std::size_t g = 0; g < groups(); ++g)
            for (std::size_t m = offsets[g]; signs.opposes(diagonal[g]) && m < offsets[g + 1]; ++m)
                visit(m, m, diagonal[g]);
    }

    double sample_row(std::size_t row, std::uint64_t bits, column_sink visit) const override {
        const std::size_t g = group_of(row);
        std::size_t senders = 0;
        if (g < groups())
            weights.for_each_in_row(g, [&](std::size_t h, double) { senders += size_of(h); });
        if (senders == 0)
            return 0;
        std::size_t rest = bits % senders; // It wraps round once the sender is found.
        weights.for_each_in_row(g, [&](std::size_t h, double weight) {
            if (rest < size_of(h))
                visit(offsets[h] + rest, weight);
            rest -= size_of(h);
        });
        return to_double(senders);
    }

    piece_lister pieces(const distribution& scope) const override {
        std::vector<double> ends(offsets.begin(), offsets.end());
        scope.sum(ends.data(), ends.size());
        return [this, ends, first = scope.first()](std::size_t row, row_pieces& pieces) {
            const std::size_t g = group_of(row);
            if (g == groups())
                return;
            weights.for_each_in_row(g, [&](std::size_t h, double weight) {
                pieces.runs.push_back({static_cast<std::size_t>(ends[h]),
                                       static_cast<std::size_t>(ends[h + 1]), weight});
            });
            pieces.entries.add(first + row, diagonal[g]);
        };
    }

    void add_totals(const node_order& order, row_totals& totals) const override {
        add_block_totals(
            *this, [&](std::size_t g) { return size_of(g); }, order, totals);
    }

    std::shared_ptr<const form> scaled(double factor) const override {
        return std::make_shared<block_form>(size, times(factor));
    }

    void draw(const node_order& order, adjacency_image& image) const override {
        std::vector<adjacency_image::profile> cells;
        for (std::size_t g = 0; g < groups(); ++g) {
            cells.push_back(image.profile_of(order, offsets[g], offsets[g + 1],
                                             [](std::size_t) { return 1.0; }));
            for (const auto& [i, count] : cells.back())
                image.sums[i * image.side + i] += diagonal[g] * count;
        }
        weights.for_each_entry([&](std::size_t g, std::size_t h, double weight) {
            image.add_product(cells[g], cells[h], weight);
        });
    }

private:
    struct local_blocks final : local_product {
        explicit local_blocks(const block_matrix& matrix) : blocks(matrix) {}
        void add(const local_job& job) override { sets.add_blocks(job, blocks); }

        const block_matrix& blocks;
        local_sets sets;
    };
};

/// A plan that starts with these blocks, if they have any groups.
inline plan block_plan(std::size_t size, std::shared_ptr<const node_order> order,
                       block_matrix blocks) {
    plan result(size, std::move(order));
    if (blocks.groups() > 0)
        result.add<block_form>(size, std::move(blocks));
    return result;
}

/// A plan's blocks. They have no groups if it has none.
inline const block_matrix& blocks_of(const plan& matrix) {
    static const block_matrix none;
    const block_matrix* found = matrix.find<block_form>();
    return found != nullptr ? *found : none;
}

} // namespace cia_odeint::detail

#endif
