#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_ADDEND_FORM_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_ADDEND_FORM_HPP

#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/network/detail/plan_totals.hpp>
#include <cia_odeint/network/detail/row_reader.hpp>
#include <cia_odeint/network/detail/scaled_plan.hpp>
#include <cia_odeint/network/detail/table_product.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// A plan, and the order of another one that it is added to.
struct addend {
    std::shared_ptr<const plan> inner;
    std::shared_ptr<const node_order> outer;
};

/// Multiplies a copy of the table, in the addend's own order.
template <class Real>
class addend_product final : public form_product<Real> {
    using form_product<Real>::table;

public:
    explicit addend_product(const addend& added)
        : plan_(*added.inner), outer_(*added.outer), product_(plan_) {}

    void prepare(std::size_t threads) override {
        const std::size_t lanes = table.lanes;
        product_.start(lanes, table.sparse_kernel);
        parallel_for(tile_count(table.size), threads, [&](std::size_t t, std::size_t /*thread*/) {
            const std::size_t last = std::min(table.size, (t + 1) * tile_size);
            Real* copy = product_.table();
            for (std::size_t row = t * tile_size; row < last; ++row) {
                const Real* theirs =
                    table.rows + outer_.position_of(plan_.order->node_at(row)) * lanes;
                for (std::size_t lane = 0; lane < lanes; ++lane)
                    copy[row * lanes + lane] = theirs[lane];
            }
            product_.reduce_tile(t * tile_size, last);
        });
        product_.prepare(threads);
        Real* sums = at_least(sums_, table.size * lanes);
        parallel_for(plan_.panels(), threads, [&](std::size_t panel, std::size_t /*thread*/) {
            product_.assign_panel(panel, sums + panel * plan_.panel_rows() * lanes);
        });
    }

    void add_to(std::size_t first, std::size_t last, Real* sums) const override {
        const std::size_t lanes = table.lanes;
        for (std::size_t row = first; row < last; ++row) {
            const Real* own = sums_.data() + plan_.order->position_of(outer_.node_at(row)) * lanes;
            for (std::size_t lane = 0; lane < lanes; ++lane)
                sums[(row - first) * lanes + lane] += own[lane];
        }
    }

    bool has_finite_sums() const override { return product_.has_finite_sums(); }

private:
    const plan& plan_;
    const node_order& outer_;
    table_product<Real> product_;
    buffer<Real> sums_;
};

/// The B of A + B: a whole plan, which keeps its own order.
class addend_form final : public basic_form<addend_form, addend_product>, public addend {
public:
    static constexpr std::string_view name = "a further network";

    explicit addend_form(addend added) : basic_form(added.inner->size), addend(std::move(added)) {}

    row_lister rows(row_filter wanted) const override {
        std::vector<bool> nodes(size);
        for (std::size_t row = 0; row < size; ++row)
            nodes[outer->node_at(row)] = wanted(row);
        return [this, reader = row_reader(inner, nodes)](std::size_t row, row_sink sink) {
            if (&sink.order == outer.get())
                return reader.add_row(outer->node_at(row), sink.sum);
            row_accumulator own;
            reader.for_each_link(outer->node_at(row), own, [&](std::size_t node, double a) {
                sink(outer->position_of(node), a);
            });
        };
    }

    double cost(std::size_t features) const override {
        return inner->cost(features) + 2 * to_double(size) * cost::permuted_row;
    }
    std::size_t terms() const override { return inner->terms() + size; }
    std::size_t bytes() const override { return inner->bytes(); }
    double links() const override { return estimate_entries(*inner); }

    std::shared_ptr<const form> scaled(double factor) const override {
        return std::make_shared<addend_form>(addend{scaled_plan(*inner, factor), outer});
    }

    weight_signs set_signs() const override { return inner->set_signs(); }

    void list_taken(weight_signs signs, entry_sink visit) const override {
        for (const auto& one : inner->forms())
            one->list_taken(signs, [&](std::size_t m, std::size_t l, double a) {
                visit(outer_position(m), outer_position(l), a);
            });
    }

    double sample_row(std::size_t row, std::uint64_t bits, column_sink visit) const override {
        double senders = 0;
        for (const auto& one : inner->forms())
            senders +=
                one->sample_row(inner->order->position_of(outer->node_at(row)), bits,
                                [&](std::size_t l, double a) { visit(outer_position(l), a); });
        return senders;
    }

    bool mixes_rows() const override { return inner->mixes_rows(); }

    void add_totals(const node_order& /*order*/, row_totals& totals) const override {
        add_row_totals(*inner, totals);
    }
    void draw(const node_order& /*order*/, adjacency_image& image) const override {
        inner->draw(image);
    }

private:
    std::size_t outer_position(std::size_t position) const {
        return outer->position_of(inner->order->node_at(position));
    }
};

} // namespace cia_odeint::detail

#endif
