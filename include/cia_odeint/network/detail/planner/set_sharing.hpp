#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_SET_SHARING_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_SET_SHARING_HPP

#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/detail/row_matrix.hpp>

#include <boost/range/iterator_range_core.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <iterator>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Rewrites sets of symbols so that they share subsets: the pair that occurs in most sets, with
/// all that always accompanies it, becomes a new symbol, again and again. A new symbol's
/// definition is a set too, and may be rewritten in its turn.
///
/// Counting all pairs would be quadratic in the set sizes. Instead each symbol waits in a queue
/// under an upper bound, and its best partner is sought, in a sample of its sets, when it is first.
class set_sharing {
public:
    using set = std::vector<node_index>;

    /// Stops early after reading about `budget` members.
    set_sharing(std::size_t symbols, std::vector<set> sets, double budget)
        : given_symbols_(symbols), given_sets_(sets.size()), sets_(std::move(sets)),
          holders_(symbols), count_(symbols) {
        for (std::size_t s = 0; s < sets_.size(); ++s)
            for (const node_index symbol : sets_[s])
                holders_[symbol].push_back(to_index(s));
        for (node_index symbol = 0; symbol < symbols; ++symbol)
            enqueue(symbol, holders_[symbol].size());
        while (!queue_.empty() && to_double(work_) < budget && holders_.size() < max_nodes)
            share_next();
    }

    std::size_t symbols() const { return holders_.size(); }
    std::size_t uses(std::size_t symbol) const { return holders_[symbol].size(); }
    bool is_sum(std::size_t symbol) const { return symbol >= given_symbols_; }
    const set& rewritten(std::size_t given_set) const { return sets_[given_set]; }
    const set& definition(std::size_t sum) const {
        return sets_[given_sets_ + sum - given_symbols_];
    }

private:
    static constexpr std::size_t sample_size = 48;

    void enqueue(node_index symbol, std::size_t bound) {
        bound = std::min(bound, uses(symbol));
        if (bound >= 2)
            queue_.emplace(to_index(bound), symbol);
    }

    boost::iterator_range<const node_index*> touched() const {
        return {touched_.data(), touched_.data() + touched_count_};
    }

    void tally(const set& members) {
        node_index* touched = at_least(touched_, touched_count_ + members.size() + 1);
        std::size_t count = touched_count_;
        for (const node_index symbol : members) {
            touched[count] = symbol; // No branch: it would be mispredicted half the time.
            count += count_[symbol]++ == 0 ? 1U : 0U;
        }
        touched_count_ = count;
        work_ += members.size();
    }

    /// `no_index` if the symbol has no partner in two sets. Ties go to the rarer symbol, which has
    /// less to lose.
    node_index best_partner(node_index symbol) {
        const set& holders = holders_[symbol];
        const std::size_t samples = std::min(sample_size, holders.size());
        // The sets lie all over the memory. Asked for together, their cache misses overlap.
        std::array<const set*, sample_size> sampled{};
        for (std::size_t i = 0; i < samples; ++i) {
            sampled[i] =
                &sets_[holders[samples == holders.size() ? i : i * holders.size() / samples]];
            __builtin_prefetch(sampled[i]);
        }
        for (std::size_t i = 0; i < samples; ++i) {
            __builtin_prefetch(sampled[i]->data());
            __builtin_prefetch(sampled[i]->data() + sampled[i]->size() * 3 / 4);
        }
        for (std::size_t i = 0; i < samples; ++i)
            tally(*sampled[i]);
        node_index best = no_index;

        count_[symbol] = 0;
        node_index highest = 2;
        for (const node_index other : touched())
            highest = std::max(highest, count_[other]);
        for (const node_index other : touched())
            if (std::exchange(count_[other], 0) == highest &&
                (best == no_index || uses(other) < uses(best)))
                best = other;
        touched_count_ = 0;
        return best;
    }

    void share_next() {
        const auto [bound, symbol] = queue_.top();
        queue_.pop();
        if (uses(symbol) < bound)
            return enqueue(symbol, bound);
        const node_index partner = best_partner(symbol);
        if (partner == no_index)
            return;
        set common;
        std::set_intersection(holders_[symbol].begin(), holders_[symbol].end(),
                              holders_[partner].begin(), holders_[partner].end(),
                              std::back_inserter(common));
        work_ += uses(symbol) + uses(partner);
        const std::size_t count = common.size();
        if (count + count / 16 >= bound || queue_.empty() || count >= queue_.top().first)
            define_sum(std::move(common));
        enqueue(symbol, count);
    }

    /// Replaces what the sets `common` all hold by a new symbol.
    void define_sum(set common) {
        const auto sum = to_index(symbols());
        const auto shared = [&](node_index symbol) { return count_[symbol] == common.size(); };
        for (const node_index s : common)
            tally(sets_[s]);
        for (const node_index s : common) {
            sets_[s].erase(std::remove_if(sets_[s].begin(), sets_[s].end(), shared),
                           sets_[s].end());
            sets_[s].push_back(sum);
        }
        set members;
        set rest;
        for (const node_index symbol : touched()) {
            if (shared(symbol)) {
                members.push_back(symbol);
                rest.clear();
                std::set_difference(holders_[symbol].begin(), holders_[symbol].end(),
                                    common.begin(), common.end(), std::back_inserter(rest));
                work_ += uses(symbol);
                rest.push_back(to_index(sets_.size()));
                holders_[symbol] = rest;
            }
            count_[symbol] = 0;
        }
        touched_count_ = 0;
        sets_.push_back(std::move(members));
        holders_.push_back(std::move(common));
        count_.push_back(0);
        enqueue(sum, uses(sum));
    }

    std::size_t given_symbols_;
    std::size_t given_sets_;
    std::vector<set> sets_;
    std::vector<set> holders_; // For each symbol, the sets that hold it, in ascending order.
    std::vector<node_index> count_;
    std::vector<node_index> touched_;
    std::size_t touched_count_ = 0;
    std::priority_queue<std::pair<node_index, node_index>> queue_;
    std::size_t work_ = 0;
};

} // namespace cia_odeint::detail

#endif
