#ifndef CIA_ODEINT_IO_DETAIL_LINK_COLLECTOR_HPP
#define CIA_ODEINT_IO_DETAIL_LINK_COLLECTOR_HPP

#include <cia_odeint/detail/link_rows.hpp>
#include <cia_odeint/io/detail/edge_attributes.hpp>
#include <cia_odeint/io/detail/label_index.hpp>
#include <cia_odeint/io/detail/text_file.hpp>

#include <boost/sort/pdqsort/pdqsort.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <iomanip>
#include <numeric>
#include <sstream>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// What every format's reader fills: nodes by their labels, and links between them.
class link_collector {
public:
    link_collector(const text_file& source, const read_options& choices,
                   const link_quantity& sought = link_weight)
        : file(source), options(choices), quantity(sought), attributes(source, choices, sought),
          nodes(source.text.size() / 4 + 1024) {}

    const text_file& file;
    const read_options& options;
    const link_quantity& quantity;
    edge_attributes attributes;
    label_index nodes;
    std::string format;
    std::vector<std::string> notes;
    std::vector<std::vector<std::size_t>> hyperedges;
    bool declares_direction = false;
    /// What it was read as, which is not what was asked for if that was `automatic`.
    file_format found = file_format::automatic;
    /// Whether its entries are those of a matrix, which is undirected if it is symmetric.
    bool is_matrix = false;
    bool has_rows_that_receive = false;
    repeated_links usual_repeats = repeated_links::once; ///< What the format's own rule is.
    std::vector<std::string> names; ///< Of the nodes, if the file has them beside its ids.
    std::vector<double> lengths;    ///< If the file has them too: receiver by sender.

    std::string option(const std::string& member, const std::string& value = "") const {
        return option_text(options, member, value);
    }

    /// `directed` is what the file says of this link.
    void add(node_index source, node_index target, double weight, bool directed, std::size_t line) {
        declares_direction |= directed;
        if (weight != 1 && options.unweighted)
            weight = weight != 0 ? 1 : 0;
        if (weight == 0 && !std::exchange(has_zeros_, true))
            notes.push_back(
                quantity.is_length
                    ? message("a length of 0 or none, as on line ", line, ", counts as none")
                    : message("links of weight 0, as on line ", line, ", are no links"));
        if (source == target && options.drop_self_loops)
            return;
        if (options.transpose)
            std::swap(source, target);
        if (weight != 1 || !weights_.empty()) {
            weights_.resize(links_.size(), 1.0);
            weights_.push_back(weight);
        }
        links_.push_back({source, target,
                          static_cast<std::uint32_t>(line >> 31U == 0 ? line : 0) & 0x7fffffffU,
                          options.directed.value_or(directed)});
    }

    /// Between labels, which are looked up in batches: `sort_numbered_nodes` must follow the last.
    void add(std::string_view source, std::string_view target, double weight, bool directed,
             std::size_t line) {
        const auto keep = [&](std::string_view label, std::size_t i) {
            const std::less<> before;
            const bool in_file = !before(label.data(), file.text.data()) &&
                                 before(label.data(), file.text.data() + file.text.size());
            waiting_labels_[i] = in_file ? label : copies_[i].assign(label);
        };
        keep(source, 2 * waiting_count_);
        keep(target, 2 * waiting_count_ + 1);
        waiting_[waiting_count_] = {weight, directed, line};
        if (++waiting_count_ == batch_size)
            add_waiting();
    }

    void expect_links(std::size_t count) { reserve_large(links_, count); }

    /// Declares the nodes `prefix`1 to `prefix``count`, and returns the number of the first.
    node_index add_numbered(std::uint64_t count, std::size_t line, const std::string& prefix = {}) {
        if (count > max_nodes || count > file.limits.unlisted_nodes + file.text.size())
            file.fail(line, "the header declares ", count,
                      " nodes, but a file of this size may declare ",
                      std::min(max_nodes, file.limits.unlisted_nodes + file.text.size()));
        const node_index first = to_index(nodes.labels.size());
        if (first == 0 && prefix.empty())
            nodes = label_index::counted(count, file.text.size() / 4 + 1024);
        else
            for (std::uint64_t node = 1; node <= count; ++node)
                nodes.add(prefix + std::to_string(node));
        return first;
    }

    /// Adds those of the nodes `prefix`1 to `prefix``count` that no link has named, unless the
    /// links count otherwise.
    void add_missing(std::uint64_t count, const std::string& prefix) {
        add_waiting();
        const auto is_beyond = [&](const std::string& label) {
            return starts_with(label, prefix) &&
                   parse_whole<std::uint64_t>(std::string_view(label).substr(prefix.size()))
                               .value_or(0) -
                           1 >=
                       count;
        };
        if (std::none_of(nodes.labels.begin(), nodes.labels.end(), is_beyond))
            add_numbered(count, 0, prefix);
    }

    /// Puts the nodes in the order of their labels, if those are all whole numbers.
    void sort_numbered_nodes() {
        add_waiting();
        std::vector<std::pair<std::int64_t, node_index>> order;
        bool plain = true; // No label has a leading zero, which its number would lose.
        for (const std::string& label : nodes.labels) {
            auto number = parse_whole<std::int64_t>(label);
            if (number)
                plain = plain && (label == "0" || label[label[0] == '-' ? 1 : 0] != '0');
            else if (const auto whole = label_index::spelled_whole(label))
                number = parse_whole<std::int64_t>(*whole);
            else
                return note_stray_label(label);
            order.emplace_back(number.value_or(0), to_index(order.size()));
        }
        boost::sort::pdqsort_branchless(
            order.begin(), order.end(), [](const auto& a, const auto& b) {
                return std::tie(a.first, a.second) < std::tie(b.first, b.second);
            });
        label_index sorted(file.text.size() / 4 + 1024);
        reserve_large(sorted.labels, order.size());
        buffer<node_index> renumbered(order.size());
        for (const auto& [number, node] : order)
            renumbered[node] = sorted.add(
                plain
                    ? std::to_string(number)
                    : label_index::spelled_whole(nodes.labels[node]).value_or(nodes.labels[node]));
        nodes = std::move(sorted);
        for (link& one : links_) {
            one.source = renumbered[one.source];
            one.target = renumbered[one.target];
        }
        for (std::vector<std::size_t>& members : hyperedges)
            for (std::size_t& node : members)
                node = renumbered[node];
    }

    /// Gives the nodes these labels instead, if each has one of its own.
    void prefer_labels(const std::vector<std::string>& given) {
        label_index named;
        for (const std::string& name : given)
            if (!name.empty())
                named.add(name);
        if (named.labels.size() == nodes.labels.size())
            nodes = std::move(named);
        else if (!named.labels.empty())
            notes.emplace_back("some labels are missing or repeated, so nodes go by their ids");
    }

    /// For formats that leave the direction open.
    void note_no_direction() {
        if (!options.directed && !declares_direction)
            notes.emplace_back("the file does not say that links have a direction, so each acts "
                               "both ways; with " +
                               option("directed", "true") + ", the first node acts on the second");
    }

    /// Counts the file's links that were merged into others. It may miss some where only part of
    /// them are directed.
    std::size_t merged(std::size_t entries, std::size_t self_loops) const {
        const auto has_direction = [](const link& one) { return one.directed; };
        const std::size_t given =
            links_.size() -
            static_cast<std::size_t>(std::count(weights_.begin(), weights_.end(), 0.0));
        const auto directed =
            static_cast<std::size_t>(std::count_if(links_.begin(), links_.end(), has_direction));
        const std::size_t kept = directed > 0 ? entries : (entries + self_loops) / 2;
        return given - std::min(given, kept);
    }

    /// For formats in which the repeated entries of a matrix add up. An entry and its mirror image
    /// are no such repeats, so the sums are taken before the matrix is mirrored.
    void add_up_entries() {
        const bool is_mirrored = options.directed == false;
        if (options.repeated == repeated_links::max || options.repeated == repeated_links::last)
            return;
        if (!is_mirrored && !quantity.is_length) {
            usual_repeats = repeated_links::sum;
            return;
        }
        const row_matrix sums = merged_rows(repeated_links::sum, [&](auto&& emit) {
            for (std::size_t i = 0; i < links_.size(); ++i)
                emit(links_[i].source, links_[i].target, weight_of(i));
        });
        const bool directed = is_directed();
        links_.clear();
        weights_.clear();
        sums.for_each_entry([&](std::size_t target, std::size_t source, double weight) {
            links_.push_back({to_index(source), to_index(target), 0, directed});
            weights_.push_back(weight);
        });
    }

    bool is_directed() const { return options.directed.value_or(declares_direction); }

    bool mirrors_matrix() const {
        return options.directed == false && (is_matrix || has_rows_that_receive);
    }

    repeated_links rule() const {
        return options.repeated == repeated_links::once ? usual_repeats : options.repeated;
    }

    row_matrix matrix() const {
        if (!quantity.is_length || rule() != repeated_links::sum)
            return merged_rows(rule(), [&](auto&& emit) { for_each_arc(emit); });
        // A length that is given twice is still that length.
        std::vector<std::tuple<node_index, node_index, double>> arcs;
        for_each_arc([&](node_index source, node_index target, double length) {
            if (length != 0)
                arcs.emplace_back(source, target, length);
        });
        std::sort(arcs.begin(), arcs.end());
        arcs.erase(std::unique(arcs.begin(), arcs.end()), arcs.end());
        return merged_rows(rule(), [&](auto&& emit) {
            for (auto first = arcs.begin(), last = first; first != arcs.end(); first = last) {
                const node_index source = std::get<0>(*first);
                const node_index target = std::get<1>(*first);
                double total = 0;
                for (; last != arcs.end() && std::get<0>(*last) == source &&
                       std::get<1>(*last) == target;
                     ++last)
                    total += std::get<2>(*last);
                // An entry and its mirror image measure the same link.
                emit(source, target,
                     mirrors_matrix() ? total / static_cast<double>(last - first) : total);
            }
        });
    }

private:
    struct link {
        node_index source;
        node_index target;
        std::uint32_t line : 31; // 0 if it does not fit.
        bool directed : 1;
    };

    struct waiting_link {
        double weight;
        bool directed;
        std::size_t line;
    };

    static constexpr std::size_t batch_size = 64;

    void note_stray_label(const std::string& label) {
        const std::size_t sampled = std::min<std::size_t>(nodes.labels.size(), 1000);
        const auto numbers =
            std::count_if(nodes.labels.data(), nodes.labels.data() + sampled,
                          [](const std::string& one) { return parse_count(one).has_value(); });
        if (4 * numbers >= 3 * to_signed(sampled))
            notes.push_back("most labels are whole numbers, but " + quoted_text(label) +
                            " is a node too");
    }

    void add_waiting() {
        std::array<node_index, 2 * batch_size> ends{};
        nodes.add_all(waiting_labels_, 2 * waiting_count_, ends);
        for (std::size_t i = 0; i < waiting_count_; ++i)
            add(ends[2 * i], ends[2 * i + 1], waiting_[i].weight, waiting_[i].directed,
                waiting_[i].line);
        waiting_count_ = 0;
    }

    double weight_of(std::size_t i) const { return weights_.empty() ? 1.0 : weights_[i]; }

    /// An undirected link is two arcs.
    template <class Visit>
    void for_each_arc(Visit&& visit) const {
        for (std::size_t i = 0; i < links_.size(); ++i) {
            const link& one = links_[i];
            visit(one.source, one.target, weight_of(i));
            if (!one.directed && one.source != one.target)
                visit(one.target, one.source, weight_of(i));
        }
    }

    template <class Generate>
    row_matrix merged_rows(repeated_links merging, Generate generate) const {
        try {
            return link_rows(nodes.labels.size(), merging, generate,
                             [&](auto... conflict) { fail_on_conflict(conflict...); });
        } catch (const std::invalid_argument& overflow) {
            file.fail(0, overflow.what());
        }
    }

    [[noreturn]] void fail_on_conflict(std::size_t source, std::size_t target, double first,
                                       double second) const {
        const auto line_with = [&](double weight) -> std::size_t {
            for (std::size_t i = 0; i < links_.size(); ++i) {
                const link& one = links_[i];
                if (weight_of(i) == weight &&
                    ((one.source == source && one.target == target) ||
                     (!one.directed && one.source == target && one.target == source)))
                    return one.line;
            }
            return 0;
        };
        const auto shown = [&](double value) {
            if (message(first) != message(second))
                return message(value);
            std::ostringstream digits; // Only rounding may part the two.
            digits << std::setprecision(17) << value;
            return digits.str();
        };
        file.fail(line_with(second), "the link between ", quoted_text(nodes.labels[source]),
                  " and ", quoted_text(nodes.labels[target]), " has the ", quantity.name, " ",
                  shown(second),
                  line_with(first) > 0
                      ? message(" here, but ", shown(first), " on line ", line_with(first))
                      : ", but also " + shown(first),
                  "; choose with ", option("repeated", "sum"), ", max or last",
                  is_directed() ? "" : ", or pass " + option("directed", "true"));
    }

    std::vector<link> links_;
    std::vector<double> weights_; // Empty while all are 1.
    bool has_zeros_ = false;
    std::array<waiting_link, batch_size> waiting_{};
    std::array<std::string_view, 2 * batch_size> waiting_labels_;
    std::array<std::string, 2 * batch_size>
        copies_; // Of labels that are not in the file as they are.
    std::size_t waiting_count_ = 0;
};

} // namespace cia_odeint::detail

#endif
