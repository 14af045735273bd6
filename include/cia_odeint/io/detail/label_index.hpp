#ifndef CIA_ODEINT_IO_DETAIL_LABEL_INDEX_HPP
#define CIA_ODEINT_IO_DETAIL_LABEL_INDEX_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/index.hpp>
#include <cia_odeint/detail/text/strings.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// Numbers labels in order of appearance. Small whole numbers index a table, and the rest are
/// hashed in open addressing, which is several times faster here than std::unordered_map.
class label_index {
public:
    /// Numbers from `table_limit` on are hashed, so that a huge id allocates nothing of its size.
    explicit label_index(std::size_t table_limit = 1024) : table_limit_(table_limit) {}

    explicit label_index(const std::vector<std::string>& known) : label_index(4 * known.size()) {
        for (const std::string& label : known)
            if (const std::size_t before = labels.size(); add(label) != before)
                fail("the label ", quoted_text(label), " is given twice");
    }

    std::vector<std::string> labels;

    node_index add(std::string_view label) { return add(label, key_of(label)); }

    /// The labels 1 to `count`, none of which is hashed.
    static label_index counted(std::size_t count, std::size_t table_limit) {
        label_index index(std::max(table_limit, count + 1));
        index.table_.resize(count + 1, no_index);
        reserve_large(index.labels, count);
        for (std::size_t node = 0; node < count; ++node) {
            index.table_[node + 1] = to_index(node);
            index.labels.push_back(std::to_string(node + 1));
        }
        return index;
    }

    /// Adds several. Their cache misses overlap, which makes it several times faster.
    template <std::size_t Size>
    void add_all(const std::array<std::string_view, Size>& batch, std::size_t count,
                 std::array<node_index, Size>& nodes) {
        std::array<key, Size> keys{};
        for (std::size_t i = 0; i < count; ++i) {
            keys[i] = key_of(batch[i]);
            if (keys[i].number < table_.size())
                __builtin_prefetch(&table_[keys[i].number]);
            else if (!slots_.empty())
                __builtin_prefetch(&slots_[keys[i].hash & (slots_.size() - 1)]);
        }
        for (std::size_t i = 0; !slots_.empty() && i < count; ++i)
            if (const node_index node = slots_[keys[i].hash & (slots_.size() - 1)].node;
                node != no_index)
                __builtin_prefetch(&labels[node]);
        for (std::size_t i = 0; i < count; ++i)
            nodes[i] = add(batch[i], keys[i]);
    }

    /// `no_index` if it is not there. 7.0 finds 7.
    node_index find(std::string_view label) const {
        const node_index exact = find_exactly(label);
        const auto whole = exact == no_index ? spelled_whole(label) : std::nullopt;
        return whole ? find_exactly(*whole) : exact;
    }

    /// The plain form of a whole number that is spelled as 7.0 or 7.000e+00.
    static std::optional<std::string> spelled_whole(std::string_view label) {
        const auto count = label.find_first_of(".,+") != std::string_view::npos ? parse_count(label)
                                                                                : std::nullopt;
        return count && *count < std::uint64_t{1} << 53U ? std::optional(std::to_string(*count))
                                                         : std::nullopt;
    }

private:
    struct slot {
        std::uint32_t hash = 0;
        node_index node = no_index;
    };

    struct key {
        std::size_t number;
        std::uint32_t hash; // Only if the number is beyond the table.
    };

    key key_of(std::string_view label) const {
        const std::size_t number = small_number(label);
        return {number, number < table_limit_ ? 0 : hash_of(label)};
    }

    node_index add(std::string_view label, key where) {
        node_index* node = nullptr;
        if (where.number < table_limit_) {
            if (where.number >= table_.size())
                table_.resize(std::min(table_limit_, 2 * where.number + 1), no_index);
            node = &table_[where.number];
        } else {
            if (2 * hashed_ + 2 > slots_.size())
                grow();
            slot& place = slots_[probe(label, where.hash)];
            hashed_ += place.node == no_index ? 1U : 0U;
            place.hash = where.hash;
            node = &place.node;
        }
        if (*node == no_index) {
            require_node_count(labels.size() + 1);
            *node = to_index(labels.size());
            if (labels.size() == labels.capacity())
                reserve_large(labels, 2 * labels.size());
            labels.emplace_back(label);
        }
        return *node;
    }

    static std::size_t small_number(std::string_view label) {
        if (label.empty() || label.size() > 10 || (label[0] == '0' && label.size() > 1))
            return std::string::npos;
        std::size_t number = 0;
        for (const char c : label) {
            if (!is_digit(c))
                return std::string::npos;
            number = 10 * number + static_cast<std::size_t>(c - '0');
        }
        return number;
    }

    static std::uint32_t hash_of(std::string_view label) {
        return static_cast<std::uint32_t>(std::hash<std::string_view>{}(label));
    }

    node_index find_exactly(std::string_view label) const {
        if (const std::size_t number = small_number(label); number < table_limit_)
            return number < table_.size() ? table_[number] : no_index;
        return slots_.empty() ? no_index : slots_[probe(label, hash_of(label))].node;
    }

    std::size_t probe(std::string_view label, std::uint32_t hash) const {
        for (std::size_t at = hash;; ++at) {
            const slot& place = slots_[at &= slots_.size() - 1];
            if (place.node == no_index || (place.hash == hash && labels[place.node] == label))
                return at;
        }
    }

    void grow() {
        buffer<slot> larger(std::max<std::size_t>(64, 2 * slots_.size()));
        for (const slot& taken : slots_) {
            if (taken.node == no_index)
                continue;
            std::size_t at = taken.hash;
            while (larger[at &= larger.size() - 1].node != no_index)
                ++at;
            larger[at] = taken;
        }
        slots_.swap(larger);
    }

    std::size_t table_limit_;
    buffer<node_index> table_;
    buffer<slot> slots_;
    std::size_t hashed_ = 0;
};

} // namespace cia_odeint::detail

#endif
