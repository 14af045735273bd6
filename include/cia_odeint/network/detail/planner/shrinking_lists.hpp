#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_SHRINKING_LISTS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_SHRINKING_LISTS_HPP

#include <cia_odeint/detail/row_matrix.hpp>

#include <boost/range/iterator_range_core.hpp>

#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Lists of numbers in one array. A list may shrink, and new ones may be added.
class shrinking_lists {
public:
    using list = boost::iterator_range<const node_index*>;

    /// The rows' columns.
    explicit shrinking_lists(row_matrix rows) : items_(std::move(rows.column)) {
        items_.reserve(items_.size() + items_.size() / 2);
        extents_.reserve(rows.size() + rows.size() / 2);
        for (std::size_t row = 0; row < rows.size(); ++row)
            extents_.push_back({rows.begin[row], rows.length(row)});
    }

    std::size_t size() const { return extents_.size(); }

    /// Valid until the next `push_back`.
    list operator[](std::size_t which) const {
        const node_index* first = items_.data() + extents_[which].first;
        return {first, first + extents_[which].size};
    }

    void push_back(const std::vector<node_index>& items) {
        extents_.push_back({items_.size(), items.size()});
        items_.insert(items_.end(), items.begin(), items.end());
    }

    /// Puts one item in the place of all that are marked, of which there is at least one.
    void replace(std::size_t which, const std::vector<char>& marks, node_index item) {
        node_index* const items = items_.data() + extents_[which].first;
        const char* const is_marked = marks.data();
        std::size_t kept = 0;
        for (std::size_t i = 0, count = extents_[which].size; i < count; ++i) {
            const node_index one = items[kept] = items[i];
            kept += static_cast<std::size_t>(is_marked[one] ^ 1);
        }
        items[kept] = item;
        extents_[which].size = kept + 1;
    }

private:
    struct extent {
        std::size_t first;
        std::size_t size;
    };

    std::vector<node_index> items_;
    std::vector<extent> extents_;
};

} // namespace cia_odeint::detail

#endif
