#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_SET_SHARING_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_SET_SHARING_HPP

#include <cia_odeint/network/detail/planner/shrinking_lists.hpp>

#include <algorithm>
#include <cstddef>
#include <queue>
#include <utility>
#include <vector>

// The greedy rule is that of Re-Pair, applied to sets in place of a text: Larsson and Moffat,
// "Off-line dictionary-based compression", Proc. IEEE 88 (2000) 1722. A new symbol for t members
// that occur together in u sets shortens the sets by u (t - 1), and its definition adds t. The
// result need not be the shortest. The search stops after `sharing_depth::reads` reads for each
// member of the given sets, so its time is about linear in the entries.
namespace cia_odeint::detail {

/// How closely `set_sharing` looks.
struct sharing_depth {
    std::size_t samples;    ///< The most sets of a symbol in which its partner is sought.
    std::size_t least_uses; ///< A symbol in fewer sets than this seeks no partner.
    double slack;           ///< A pair is taken if its count reaches this share of its bound.
    double reads;           ///< The work that is allowed for each member of the given sets.
};

/// Rewrites sets of symbols so that they share subsets: the pair that occurs in most sets, with
/// all that always accompanies it, becomes a new symbol, again and again. A new symbol's
/// definition is a set too, and may be rewritten in its turn.
///
/// Counting all pairs would be quadratic in the set sizes. Instead each symbol waits in a queue
/// under an upper bound, and its best partner is sought, in a sample of its sets, when it is first.
class set_sharing {
public:
    using set = shrinking_lists::list;

    /// Each row of `sets` is one, and its columns are below `symbols`.
    set_sharing(std::size_t symbols, row_matrix sets, sharing_depth depth)
        : depth_(depth), given_symbols_(symbols), given_sets_(sets.size()),
          budget_(depth.reads * (to_double(sets.entries()) + 25000)),
          holders_(gather_rows(symbols,
                               [&](auto&& emit) {
                                   sets.for_each_entry([&](std::size_t s, node_index symbol,
                                                           double) { emit(symbol, s, 1.0); });
                               })),
          sets_(std::move(sets)), count_(symbols), is_member_(symbols), is_common_(given_sets_) {
        for (node_index symbol = 0; symbol < symbols; ++symbol)
            enqueue(symbol, uses(symbol));
        while (!queue_.empty() && to_double(work_) < budget_ &&
               std::max(holders_.size(), sets_.size()) < max_nodes)
            share_next();
    }

    std::size_t symbols() const { return holders_.size(); }
    std::size_t uses(std::size_t symbol) const { return holders_[symbol].size(); }
    bool is_sum(std::size_t symbol) const { return symbol >= given_symbols_; }
    set rewritten(std::size_t given_set) const { return sets_[given_set]; }
    set definition(std::size_t sum) const { return sets_[given_sets_ + sum - given_symbols_]; }

private:
    void enqueue(node_index symbol, std::size_t bound) {
        bound = std::min(bound, uses(symbol));
        if (bound >= depth_.least_uses)
            queue_.emplace(to_index(bound), symbol);
    }

    /// Fills `partners_` with the symbols that most of a sample of the symbol's sets hold, if two
    /// do. The first is the rarest, which has least to lose.
    void find_partners(node_index symbol) {
        const set holders = holders_[symbol];
        const std::size_t samples = std::min(depth_.samples, holders.size());
        // The sets lie all over the memory. Asked for together, their cache misses overlap.
        sampled_.clear();
        std::size_t members = 0;
        for (std::size_t i = 0, step = (holders.size() << 16U) / samples; i < samples; ++i) {
            sampled_.push_back(sets_[holders.begin()[i * step >> 16U]]);
            __builtin_prefetch(sampled_.back().begin());
            members += sampled_.back().size();
        }
        work_ += members;
        node_index* const counts = count_.data();
        node_index* const repeated = at_least(repeated_, members + 1);
        std::size_t found = 0;
        for (const set& one : sampled_)
            for (const node_index other : one) {
                repeated[found] = other; // No branch: it would be mispredicted half the time.
                found += counts[other]++ == 1 ? 1U : 0U;
            }
        counts[symbol] = 0;
        node_index highest = 2;
        for (std::size_t i = 0; i < found; ++i)
            highest = std::max(highest, counts[repeated[i]]);
        partners_.clear();
        for (std::size_t i = 0; i < found; ++i)
            if (counts[repeated[i]] == highest) {
                partners_.push_back(repeated[i]);
                if (uses(repeated[i]) < uses(partners_.front()))
                    std::swap(partners_.front(), partners_.back());
            }
        if (count_.size() < 8 * members)
            std::fill(count_.begin(), count_.end(), node_index{0});
        else
            for (const set& one : sampled_)
                for (const node_index other : one)
                    counts[other] = 0;
    }

    template <class Items>
    static void mark(std::vector<char>& marks, const Items& items, char value) {
        char* const first = marks.data();
        for (const node_index item : items)
            first[item] = value;
    }

    /// Fills `common_` with the sets that hold both.
    void intersect(node_index first, node_index second) {
        mark(is_common_, holders_[first], 1);
        common_.resize(uses(second));
        std::size_t count = 0;
        for (const node_index s : holders_[second]) {
            common_[count] = s;
            count += static_cast<std::size_t>(is_common_[s]);
        }
        common_.resize(count);
        mark(is_common_, holders_[first], 0);
        work_ += uses(first) + uses(second);
    }

    void share_next() {
        const auto [bound, symbol] = queue_.top();
        queue_.pop();
        if (uses(symbol) < bound)
            return enqueue(symbol, bound);
        find_partners(symbol);
        if (partners_.empty())
            return;
        intersect(symbol, partners_.front());
        const std::size_t count = common_.size();
        if (queue_.empty() || count >= queue_.top().first ||
            to_double(count) >= depth_.slack * bound)
            define_sum(symbol);
        enqueue(symbol, count);
    }

    /// Replaces the symbol, and those of its partners that all of `common_` hold, by a new one.
    void define_sum(node_index symbol) {
        mark(is_common_, common_, 1);
        const auto is_missing = [&](node_index partner) {
            std::size_t count = 0;
            for (const node_index s : holders_[partner])
                count += static_cast<std::size_t>(is_common_[s]);
            work_ += uses(partner);
            return count < common_.size();
        };
        partners_.erase(std::remove_if(partners_.begin() + 1, partners_.end(), is_missing),
                        partners_.end());
        partners_.push_back(symbol);
        const auto sum = to_index(symbols());
        for (const node_index member : partners_)
            holders_.replace(member, is_common_, to_index(sets_.size()));
        mark(is_common_, common_, 0);
        mark(is_member_, partners_, 1);
        for (const node_index s : common_) {
            work_ += sets_[s].size();
            sets_.replace(s, is_member_, sum);
        }
        mark(is_member_, partners_, 0);
        sets_.push_back(partners_);
        holders_.push_back(common_);
        count_.push_back(0);
        is_member_.push_back(0);
        is_common_.push_back(0);
        enqueue(sum, uses(sum));
    }

    sharing_depth depth_;
    std::size_t given_symbols_;
    std::size_t given_sets_;
    double budget_;
    std::size_t work_ = 0;
    shrinking_lists holders_; // For each symbol, the sets that hold it.
    shrinking_lists sets_;
    std::priority_queue<std::pair<node_index, node_index>> queue_;

    // For one step. Counts and marks are 0 between steps.
    std::vector<node_index> count_;
    std::vector<char> is_member_;
    std::vector<char> is_common_;
    std::vector<set> sampled_;
    std::vector<node_index> repeated_;
    std::vector<node_index> partners_;
    std::vector<node_index> common_;
};

} // namespace cia_odeint::detail

#endif
