#ifndef CIA_ODEINT_DELAY_DETAIL_CHOOSE_MEMORIES_HPP
#define CIA_ODEINT_DELAY_DETAIL_CHOOSE_MEMORIES_HPP

#include <cia_odeint/delay/delay.hpp>
#include <cia_odeint/delay/detail/delayed_features.hpp>
#include <cia_odeint/delay/detail/delayed_pairs.hpp>
#include <cia_odeint/delay/detail/store/block_store.hpp>
#include <cia_odeint/delay/detail/store/link_store.hpp>
#include <cia_odeint/delay/detail/store/product_store.hpp>
#include <cia_odeint/network/detail/network_data.hpp>
#include <cia_odeint/network/detail/pair_plan.hpp>
#include <cia_odeint/network/detail/row_reader.hpp>

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Picks what a delayed coupling keeps of the past.
template <class Real>
class delayed_sums {
public:
    delayed_sums(const network& links, const delay_data& lag, row_weights weights)
        : data_(access::data(links)), weights_(std::move(weights)), delay_of_(lag.by_link) {
        if (lag.by_link)
            return;
        const auto labelled =
            std::make_shared<community_delays>(community_delays{1, lag.values, {}});
        if (lag.communities > 0)
            data_->description->scope->together(
                [&] { label(links.communities(), lag.communities, *labelled); });
        labelled_ = labelled;
        delay_of_ = [labelled](std::size_t source, std::size_t target) {
            return (*labelled)(source, target);
        };
    }

    std::shared_ptr<const interaction<Real>> fast(const coupling_part<Real>& part,
                                                  bool is_direct) const {
        const std::shared_ptr<const expansion<Real>> terms = lasting_features(part);
        if (!terms || is_direct)
            return direct(part, {});
        if (!labelled_)
            return by_links(part, terms, {});
        const std::shared_ptr<const plan>& given = data_->description;
        if (!given->scope->is_whole())
            return by_products(part, terms, given);
        if (labelled_->count == 1)
            return is_corrected_blocks(*given) && given->find<block_form>() != nullptr &&
                           given->terms() == given->find<block_form>()->terms()
                       ? by_blocks(part, terms, given)
                       : by_products(part, terms, data_->plans.best(terms->rank()));
        const community_split& split = data_->split();
        if (!split.whole && is_corrected_blocks(*split.blocks) && follows_labels(*split.blocks))
            return by_blocks(part, terms, split.blocks);
        return labelled_->count <= most_products
                   ? by_products(part, terms, data_->plans.best(terms->rank()))
                   : by_links(part, terms, {});
    }

    /// For the marked nodes, or for all.
    std::shared_ptr<const interaction<Real>> direct(const coupling_part<Real>& part,
                                                    const std::vector<bool>& wanted) const {
        if (part.pairs)
            return std::make_shared<delayed_pairs<Real>>(part, weights_, listed(wanted), size());
        const std::shared_ptr<const expansion<Real>> terms = lasting_features(part);
        if (!terms)
            fail("a coupling of higher order cannot be delayed if it reads the time or the past");
        return by_links(part, terms, wanted);
    }

private:
    using sum = delayed_features<Real>;
    static constexpr std::size_t most_products =
        8; // Beyond that many communities, links are listed.

    std::size_t size() const { return data_->description->size; }

    static void label(const node_partition& communities, std::size_t given,
                      community_delays& result) {
        const std::size_t count = communities.community_count();
        bool has_others = false;
        for (const std::size_t community : communities.labels()) {
            has_others = has_others || community == no_community;
            result.labels.push_back(to_index(std::min(community, count)));
        }
        if (given != count + 1 && (has_others || given != count))
            fail("the network has ", count, " communities", has_others ? " and nodes in none" : "",
                 ", so their delays need ", count + (has_others ? 1 : 0), " rows and columns, not ",
                 given);
        result.count = given;
    }

    bool follows_labels(const plan& matrix) const {
        const block_matrix& blocks = blocks_of(matrix);
        const auto label_at = [&](std::size_t row) {
            return labelled_->label_of(matrix.order->node_at(row));
        };
        for (std::size_t g = 0; g < blocks.groups(); ++g)
            for (std::size_t row = blocks.offsets[g]; row < blocks.offsets[g + 1]; ++row)
                if (label_at(row) != label_at(blocks.offsets[g]))
                    return false;
        return true;
    }

    std::shared_ptr<const delayed_links> listed(const std::vector<bool>& wanted) const {
        const plan& matrix = *data_->description;
        matrix.scope->require_whole(labelled_ ? "a delayed coupling that is summed link by link"
                                              : "a delay for each link");
        const row_reader reader(data_->description, wanted);
        const auto generate = [&](auto visit) {
            row_accumulator row;
            for (std::size_t m = 0; m < size(); ++m)
                if (wanted.empty() || wanted[m])
                    reader.for_each_link(m, row, [&](std::size_t l, double a) { visit(m, l, a); });
        };
        return std::make_shared<delayed_links>(size(), node_order(),
                                               wanted.empty() ? estimate_entries(matrix) : 0,
                                               generate, delay_of_);
    }

    std::shared_ptr<const interaction<Real>>
    make(const coupling_part<Real>& part, const std::shared_ptr<const expansion<Real>>& terms,
         typename sum::recipe how) const {
        how.work += to_double(work_in(to_double(size()) * terms->node_cost()));
        return std::make_shared<sum>(data_, part, terms, weights_, std::move(how));
    }

    std::shared_ptr<const interaction<Real>>
    by_links(const coupling_part<Real>& part, const std::shared_ptr<const expansion<Real>>& terms,
             const std::vector<bool>& wanted) const {
        const std::shared_ptr<const delayed_links> links = listed(wanted);
        const auto stores = [links, terms, nodes = size()](delay_memory<Real>& owner) {
            typename sum::store_list all;
            all.push_back(std::make_unique<link_store<Real>>(owner, *links, nodes, *terms));
            return all;
        };
        return make(part, terms,
                    {std::make_shared<node_order>(), stores,
                     message("kept for each node, for ", links->all().size(), " delayed links"),
                     0.2 * to_double(links->all().size())});
    }

    std::shared_ptr<const interaction<Real>>
    by_products(const coupling_part<Real>& part,
                const std::shared_ptr<const expansion<Real>>& terms,
                const std::shared_ptr<const plan>& matrix) const {
        const auto stores = [matrix, terms, delays = labelled_](delay_memory<Real>& owner) {
            typename sum::store_list all;
            all.push_back(std::make_unique<product_store<Real>>(owner, matrix, *delays, *terms));
            return all;
        };
        return make(part, terms,
                    {matrix->order, stores,
                     message("delayed as each node's sums of ", matrix->terms(), " terms"),
                     to_double(work_in(matrix->cost(terms->rank())))});
    }

    /// Its corrections go link by link.
    std::shared_ptr<const interaction<Real>>
    by_blocks(const coupling_part<Real>& part, const std::shared_ptr<const expansion<Real>>& terms,
              const std::shared_ptr<const plan>& matrix) const {
        const node_order& order = *matrix->order;
        const auto generate = [&](auto visit) {
            entries_of(*matrix).for_each_entry([&](std::size_t m, std::size_t l, double a) {
                visit(order.node_at(m), order.node_at(l), a);
            });
        };
        const auto links =
            std::make_shared<const delayed_links>(size(), order, 0, generate, delay_of_);
        const auto stores = [matrix, links, terms, delays = labelled_](delay_memory<Real>& owner) {
            typename sum::store_list all;
            all.push_back(std::make_unique<block_store<Real>>(owner, blocks_of(*matrix),
                                                              *matrix->order, *delays,
                                                              terms->rank(), !terms->is_bounded()));
            if (!links->all().empty())
                all.push_back(
                    std::make_unique<link_store<Real>>(owner, *links, matrix->size, *terms));
            return all;
        };
        return make(part, terms,
                    {matrix->order, stores,
                     message("delayed as the sums of ", blocks_of(*matrix).groups(),
                             " groups, and ", links->all().size(), " corrections"),
                     to_double(links->all().size())});
    }

    std::shared_ptr<const network_data> data_;
    row_weights weights_;
    link_function delay_of_;
    std::shared_ptr<const community_delays> labelled_; // Null with a delay for each link.
};

} // namespace cia_odeint::detail

#endif
