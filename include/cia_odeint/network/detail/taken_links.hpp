#ifndef CIA_ODEINT_NETWORK_DETAIL_TAKEN_LINKS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_TAKEN_LINKS_HPP

#include <cia_odeint/detail/lazy.hpp>
#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/network/detail/row_walker.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// What a plan adds to each row and takes back again, and a few links that stay.
///
/// A row of a block is the block's total less its own node and its missing links. So it keeps the
/// rounding of those terms, which is harmless while the terms that stay are not much smaller. A few
/// of these, its probes, nearly always show that they are not.
///
/// Each table is made on its first use.
class taken_links {
public:
    /// A row gets up to `probes` of them.
    taken_links(std::shared_ptr<const plan> matrix, std::size_t probes)
        : plan_(std::move(matrix)), most_probes_(probes) {}

    /// The largest sum of the absolute weights that one row takes back; 0 if none does. Collective
    /// on its first use.
    double heaviest_row() const {
        return heaviest_.get([&] {
            std::vector<double> weights(plan_->size);
            list([&](std::size_t m, std::size_t /*l*/, double a) { weights[m] += std::abs(a); });
            double heaviest = 0;
            for (const double weight : weights)
                heaviest = std::max(heaviest, weight);
            plan_->scope->max(&heaviest, 1);
            return heaviest;
        });
    }

    /// With their absolute weights. A few true links of the opposite sign may be among them.
    const row_matrix& taken() const {
        return taken_.get([&] {
            return gather_rows(plan_->size, [&](auto&& emit) {
                list([&](std::size_t m, std::size_t l, double a) { emit(m, l, std::abs(a)); });
            });
        });
    }

    struct probe_table {
        row_matrix links; ///< With their absolute weights, or with less.
        /// Of each row, the number of links that they are a random sample of; otherwise 0.
        std::vector<float> population;
    };

    const probe_table& probes() const {
        return probes_.get([&] {
            probe_table table;
            row_pieces pieces;
            for (std::size_t m = 0; m < plan_->size; ++m, table.links.end_row()) {
                table.population.push_back(static_cast<float>(sample(m, table.links)));
                if (table.links.entries() == table.links.begin[m] && taken().length(m) > 0 &&
                    plan_->scope->is_whole()) {
                    table.population.back() = 0;
                    list_first_links(m, pieces, table.links);
                }
            }
            return table;
        });
    }

    /// Collective on its first use.
    const row_walker& walker() const {
        return walker_.get([&] { return row_walker(plan_); });
    }

private:
    void list(entry_sink visit) const {
        const weight_signs signs = plan_->set_signs();
        for (const auto& one : plan_->forms())
            one->list_taken(signs, visit);
    }

    /// Draws from the row's sets, and returns how many of their members stay.
    double sample(std::size_t m, row_matrix& links) const {
        const node_index* first = taken().column.data() + taken().begin[m];
        const node_index* last = first + taken().length(m);
        const auto has_room = [&] { return links.entries() - links.begin[m] < most_probes_; };
        double members = 1;
        for (std::size_t draw = 0; members > 0 && draw < 3 * most_probes_ && has_room(); ++draw) {
            members = 0;
            for (const auto& one : plan_->forms())
                members += one->sample_row(m, random_bits(m, draw), [&](std::size_t l, double a) {
                    if (has_room() && std::find(first, last, l) == last &&
                        std::find(links.column.begin() + to_signed(links.begin[m]),
                                  links.column.end(), l) == links.column.end())
                        links.append(l, std::abs(a));
                });
        }
        return std::max(0.0, members - to_double(taken().length(m)));
    }

    void list_first_links(std::size_t m, row_pieces& pieces, row_matrix& links) const {
        walker().open(m, pieces);
        row_walker::walk(pieces, [&](std::size_t l, double a) {
            if (links.entries() - links.begin[m] < most_probes_)
                links.append(l, std::abs(a));
        });
    }

    std::shared_ptr<const plan> plan_;
    std::size_t most_probes_;
    lazy<double> heaviest_;
    lazy<row_matrix> taken_;
    lazy<probe_table> probes_;
    lazy<row_walker> walker_;
};

} // namespace cia_odeint::detail

#endif
