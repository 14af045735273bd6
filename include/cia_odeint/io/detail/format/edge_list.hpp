#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_EDGE_LIST_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_EDGE_LIST_HPP

#include <cia_odeint/detail/text/nearest_name.hpp>
#include <cia_odeint/io/detail/format/edge_choices.hpp>
#include <cia_odeint/io/detail/format/edge_comments.hpp>
#include <cia_odeint/io/detail/format/edge_doubts.hpp>
#include <cia_odeint/io/detail/link_collector.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Edge lists: plain, SNAP, KONECT, Network Repository, Gephi, and a power grid's branches.
class edge_list_reader {
public:
    edge_list_reader(table& rows, link_collector& links)
        : rows_(rows), links_(links), options_(links.options), said_(rows) {
        if (const edge_columns named(said_.names); named.ends_named)
            columns_ = named;
        if (said_.is_weighted && !columns_.weight)
            columns_.weight = 2;
    }

    /// Whether the comments say that this is an edge list.
    bool is_declared() const { return said_.is_declared || columns_.ends_named; }

    void read() {
        apply_options();
        find_first_row();
        pass_over_traits();
        apply_options(); // They override a header too.
        apply_names();
        if (!options_.columns && !options_.column_names) {
            prefer_numbers();
            find_sense();
        }
        links_.found = file_format::edges;
        if (header_ == nullptr && !is_declared() && !options_.columns && !options_.column_names &&
            begins_with_times(rows_, 200) && begins_with_times(rows_, 100000))
            links_.file.fail(
                rows_.sample[0].line,
                "the first column looks like a time, and the next two like nodes; pass ",
                links_.option("columns", "2,3"), " if so, and otherwise ",
                links_.option("columns", "1,2"));
        if (said_.is_dynamic)
            links_.usual_repeats = repeated_links::last;
        links_.format = said_.is_bipartite ? "a bipartite edge list" : "an edge list";
        if (header_ != nullptr)
            links_.format += message(" with a header on line ", header_->line);
        if (const std::size_t titles = first_ - (header_ != nullptr ? 1 : 0); titles > 0)
            links_.notes.push_back(message("the first ", titles, " rows were taken as a title"));
        skip_size_line();
        const table::row none;
        const table::row& first = first_ < rows_.sample.size() ? rows_.sample[first_] : none;
        const std::size_t width = header_ != nullptr
                                      ? std::max(header_->size(), row_names_ ? first.size() : 0)
                                      : first.size();
        const bool may_be_ragged = said_.is_declared || options_.columns || options_.column_names;
        settle_columns(width);

        links_.expect_links(
            std::min(links_.file.line_at(std::string::npos), links_.file.text.size() / 4));
        rows_.seek(first_);
        std::size_t count = 0;
        for (table::row row; rows_.next(row); ++count) {
            if (header_ != nullptr && row.cells == header_->cells)
                continue;
            if (row[columns_.source].empty() || row[columns_.target].empty())
                links_.file.fail(row.line, "an edge needs a node in columns ", columns_.source + 1,
                                 " and ", columns_.target + 1, ", but this row begins with ",
                                 quoted_text(row[0]), " and has ", row.size(), " cells");
            if (row.size() != width && !may_be_ragged)
                check_width(row, width);
            add(row);
        }
        rows_.add_notes(links_.notes);
        add_declared_nodes(count);
        links_.sort_numbered_nodes();
        if (links_.nodes.labels.empty())
            links_.file.fail(0, "there is a header, but no edge");
        if (header_ != nullptr && !columns_.ends_named && !options_.header && !options_.columns &&
            !options_.column_names)
            require_edge_header();
        if (first_ == 0 && !options_.header && !is_declared() &&
            first_row_stands_apart(rows_, links_.nodes, columns_.source, columns_.target))
            links_.notes.push_back(message("line ", first.line,
                                           " was taken as a link, though its two nodes have no "
                                           "other; if it is a header, pass ",
                                           links_.option("header", "true")));
        if (!said_.is_declared && has_open_direction_)
            links_.note_no_direction();
        if (may_be_reversed_ && links_.is_directed())
            links_.notes.push_back(message(
                "the nodes in column ", columns_.source + 1, " act on those in column ",
                columns_.target + 1, ", though the header hints at the reverse; ",
                links_.option("columns", message(columns_.target + 1, ",", columns_.source + 1)),
                " turns the links round"));
        if (idle_links_ > 0)
            links_.notes.push_back(message("column ", columns_.status.value_or(0) + 1,
                                           " says that ", idle_links_,
                                           " of the links are out of service, but they count; "
                                           "delete their rows to leave them out"));
    }

private:
    void apply_options() {
        if (const auto& ends = options_.columns) {
            if ((*ends)[0] == 0 || (*ends)[1] == 0 || (*ends)[0] == (*ends)[1])
                links_.file.fail(0, links_.option("columns"),
                                 " needs two different columns, counted from 1");
            columns_.source = (*ends)[0] - 1;
            columns_.target = (*ends)[1] - 1;
        }
        if (const auto& weight = options_.weight_column) {
            if (*weight == 0 || options_.unweighted)
                links_.file.fail(0, links_.option("weight_column"), " counts from 1, and excludes ",
                                 links_.option("unweighted"));
            columns_.weight = *weight - 1;
        }
        if (options_.unweighted)
            columns_.weight.reset();
    }

    /// The header's cells, or else the words of the last comment.
    std::vector<std::string_view> column_names() const {
        std::vector<std::string_view> names(row_names_ ? 1 : 0);
        const std::vector<std::string_view>& given =
            header_ != nullptr ? header_->cells : said_.names;
        names.insert(names.end(), given.begin(), given.end());
        return names;
    }

    void apply_names() {
        const std::vector<std::string_view> names = column_names();
        const auto column_of = [&](const std::string& wanted) {
            auto found = std::find(names.begin(), names.end(), wanted);
            if (found == names.end())
                found = std::find_if(names.begin(), names.end(), [&](std::string_view name) {
                    return name_key(name) == name_key(wanted);
                });
            if (found == names.end())
                links_.file.fail(
                    header_ != nullptr ? header_->line : 0, "no column is named ",
                    quoted_text(wanted),
                    names.empty()
                        ? ": there is no header"
                        : suggestion(wanted.substr(0, 100),
                                     {names.begin(),
                                      names.begin() +
                                          std::min<std::ptrdiff_t>(100, to_signed(names.size()))}));
            return static_cast<std::size_t>(found - names.begin());
        };
        if (const auto& ends = options_.column_names) {
            columns_.source = column_of((*ends)[0]);
            columns_.target = column_of((*ends)[1]);
            if (columns_.source == columns_.target)
                links_.file.fail(0, links_.option("column_names"), " needs two different columns");
        }
        if (!options_.weight_name.empty() && !options_.unweighted)
            columns_.weight = column_of(options_.weight_name);
    }

    /// The row that has a name which the options ask for.
    std::optional<std::size_t> find_asked_header() const {
        const std::string wanted =
            name_key(options_.column_names ? (*options_.column_names)[0] : options_.weight_name);
        for (std::size_t r = 0;
             !wanted.empty() && r < std::min(most_leading_rows, rows_.sample.size()); ++r)
            for (const std::string_view cell : rows_.sample[r].cells)
                if (name_key(cell) == wanted)
                    return r;
        return std::nullopt;
    }

    /// KONECT numbers its nodes from 1, and counts those without links too.
    void add_declared_nodes(std::size_t rows) {
        if (said_.counts.empty())
            return;
        if (rows < said_.counts[0])
            links_.notes.push_back(message("the header declares ", said_.counts[0], " links, but ",
                                           rows, " follow; the file may be cut off"));
        links_.add_missing(said_.counts[1], said_.is_bipartite ? "left " : "");
        if (said_.is_bipartite)
            links_.add_missing(said_.counts[2], "right ");
    }

    std::size_t numbered_ends(const table::row& row) const {
        return (parse_number(row[columns_.source]) ? 1U : 0U) +
               (parse_number(row[columns_.target]) ? 1U : 0U);
    }

    /// Whether the row has text in a column where all rows below have numbers.
    bool heads_numbers(std::size_t r, std::size_t column) const {
        const auto has_number = [&](const table::row& row) {
            return parse_number(row[column]).has_value();
        };
        const auto below = rows_.sample.begin() + to_signed(r + 1);
        return below != rows_.sample.end() && !rows_.sample[r][column].empty() &&
               !has_number(rows_.sample[r]) && std::all_of(below, rows_.sample.end(), has_number);
    }

    void find_first_row() {
        const std::vector<table::row>& sample = rows_.sample;
        if (options_.header == false || sample.empty())
            return;
        std::optional<std::size_t> header = find_asked_header();
        if (!header)
            header = find_named_header(rows_);
        if (!header)
            header = find_unnamed_header();
        if (!header)
            return;
        header_ = &sample[*header];
        first_ = *header + 1;
        // R leaves the column of row names without a heading.
        row_names_ =
            first_ < sample.size() && sample[first_][0] == "1" &&
            std::all_of(sample.begin() + to_signed(first_), sample.end(),
                        [&](const table::row& row) {
                            return row.size() == header_->size() + 1 &&
                                   parse_count(row[0]) == static_cast<std::size_t>(&row - header_);
                        });
        const std::optional<std::size_t> declared_weight = columns_.weight;
        columns_ = edge_columns(column_names(), true);
        columns_.weight = columns_.weight ? columns_.weight : declared_weight;
        if (!columns_.ends_named && !row_names_ && header_->size() > 2 && columns_.weight != 2U &&
            edge_columns::names_links((*header_)[0]) && begins_with_names(rows_, first_)) {
            columns_.source = 1;
            columns_.target = 2;
        }
    }

    /// In "ego,alter,city1,city2" the cities are no nodes.
    void pass_over_traits() {
        if (const auto first = columns_.passed_over;
            first && describes_nodes(rows_, first_, {columns_.source, columns_.target},
                                     {*first, *first + 1})) {
            columns_.source = *first;
            columns_.target = *first + 1;
        }
    }

    /// Several buses of a grid may bear the name of one town.
    void prefer_numbers() {
        const std::vector<std::string_view> names = column_names();
        const auto source = find_numbers(names, columns_.source);
        const auto target = find_numbers(names, columns_.target);
        if (source && target && source != target &&
            shares_names(rows_, first_, {columns_.source, columns_.target}, {*source, *target})) {
            columns_.source = *source;
            columns_.target = *target;
        }
    }

    /// A header may name the receiver first, as "bodyId_post,bodyId_pre" does.
    void find_sense() {
        const std::vector<std::string_view> names = column_names();
        if (std::max(columns_.source, columns_.target) >= names.size())
            return;
        const int against = edge_columns::sense_of(names[columns_.target]) -
                            edge_columns::sense_of(names[columns_.source]);
        is_reversed_ = against == 2;
        may_be_reversed_ = against == 1 && header_ != nullptr;
    }

    /// Passes over titles: rows of one cell, and rows of text above numbered edges.
    std::optional<std::size_t> find_unnamed_header() {
        const std::vector<table::row>& sample = rows_.sample;
        std::size_t numbered = sample.size();
        while (numbered > 0 &&
               (numbered_ends(sample[numbered - 1]) == 2 ||
                (numbered > 1 && numbered < sample.size() && sample[numbered - 1].size() == 1 &&
                 numbered_ends(sample[numbered - 1]) == 1)))
            --numbered;
        const std::size_t width = rows_.usual_width();
        const auto is_title = [&](std::size_t r) {
            const bool above_numbers =
                r < numbered && numbered <= most_leading_rows && numbered < sample.size();
            return r + 1 < sample.size() && r < most_leading_rows && numbered_ends(sample[r]) < 2 &&
                   !(sample[r].size() == 1 && numbered_ends(sample[r]) == 1) &&
                   (sample[r].size() < 2 || (above_numbers && sample[r].size() != width));
        };
        while (is_title(first_))
            ++first_;
        if (options_.header == true)
            return first_;
        for (std::size_t r = first_; r < std::min(first_ + 3, sample.size()); ++r) {
            std::size_t headed = 0;
            for (std::size_t column = 0; column < std::min<std::size_t>(sample[r].size(), 64);
                 ++column)
                headed += heads_numbers(r, column) ? 1U : 0U;
            const bool has_numbers =
                std::any_of(sample[r].cells.begin(), sample[r].cells.end(),
                            [](std::string_view cell) { return parse_number(cell).has_value(); });
            const bool heads_row_numbers = sample[r][0].empty() && r + 1 < sample.size() &&
                                           is_one_of(sample[r + 1][0], {"0", "1"});
            if ((headed > 0 || heads_row_numbers) && !has_numbers && r == first_)
                return r;
            if (headed > 0 && numbered == r + 1 && sample.size() > numbered + 2)
                links_.file.fail(sample[r].line,
                                 "the rows below have numbers for nodes, so this may be a title or "
                                 "an edge; make it a comment with #, or pass ",
                                 links_.option("header", "true"), " or ",
                                 links_.option("header", "false"));
        }
        return std::nullopt;
    }

    /// A matrix with text among its values would otherwise pass for an edge list.
    void require_edge_header() const {
        const auto is_node = [&](std::string_view name) {
            return links_.nodes.find(name) != no_index;
        };
        const bool has_corner = std::count(header_->cells.begin(), header_->cells.end(), "") > 0 &&
                                !row_names_ &&
                                !((*header_)[0].empty() && parse_count(rows_.sample[first_][0]));
        const bool heads_rows =
            std::any_of(header_->cells.begin(), header_->cells.end(), [&](std::string_view name) {
                return is_node(name) || name == rows_.sample[first_][0];
            });
        if (has_corner || heads_rows || columns_.weight == columns_.source ||
            columns_.weight == columns_.target)
            links_.file.fail(
                header_->line, "this header names no source and target. For an edge list, pass ",
                links_.option("columns", "I,J"), " or ", links_.option("header", "false"),
                "; for a matrix, ", links_.option("format", "matrix"), " or bipartite");
    }

    /// "n n entries", as left over from Matrix Market.
    void skip_size_line() {
        if (first_ + 1 >= rows_.sample.size() || options_.header == false)
            return;
        const table::row& row = rows_.sample[first_];
        const auto entries = parse_count(row[2]);
        const auto size = parse_count(row[0]);
        if (row.size() == 3 && row[0] == row[1] && size && entries &&
            *entries < links_.file.text.size() &&
            std::all_of(rows_.sample.begin() + to_signed(first_), rows_.sample.end(),
                        [&](const table::row& edge) {
                            return parse_count(edge[0]) <= size && parse_count(edge[1]) <= size;
                        }) &&
            (*entries > 3 || rows_.sample[first_ + 1].size() == 2) &&
            rows_.count_from(first_ + 1, *entries + 1) == *entries) {
            links_.notes.push_back(
                message("line ", row.line, " was taken as the size of the network"));
            ++first_;
        }
    }

    /// A column "type" may as well tell synapses or cables apart.
    void settle_columns(std::size_t width) {
        if (const auto type = columns_.type;
            type &&
            std::none_of(
                rows_.sample.begin(), rows_.sample.end(),
                [&](const table::row& row) { return is_direction(lower_case(row[*type])); }) &&
            rows_.count_from(0, rows_.sample.size() + 1) == rows_.sample.size())
            columns_.type.reset();
        edge_choices choices(links_, columns_, column_names(), width);
        if (links_.quantity.is_length)
            choices.choose_length();
        choices.note(said_.is_dynamic ? 2 : width);
    }

    static bool is_direction(std::string_view type) {
        return is_one_of(type, {"directed", "undirected", "mutual"});
    }

    /// Cells may be empty at the end of a delimited row, and NetworkX appends a dictionary.
    void check_width(const table::row& row, std::size_t width) const {
        const bool omits_last = row.size() < width && (header_ != nullptr || row.width >= width);
        if (!omits_last && !(row.width == rows_.sample[first_].width && header_ == nullptr) &&
            !starts_with(row[2], "{"))
            links_.file.fail(row.line, "this row has ", row.size(), " cells, but the first has ",
                             width, "; quote names that hold the delimiter, choose ",
                             links_.option("columns", "I,J"), ", or read rows as ",
                             links_.option("format", "hyperedges"));
    }

    void add(const table::row& row) {
        bool directed = said_.is_directed;
        if (columns_.type) {
            const std::string type = lower_case(row[*columns_.type]);
            directed = type == "directed" || (directed && type != "undirected");
            has_open_direction_ |= !is_direction(type);
        } else {
            has_open_direction_ = true;
        }
        if (columns_.status && columns_.status != columns_.weight && !links_.quantity.is_length &&
            is_one_of(lower_case(row[*columns_.status]), {"0", "0.0", "false"}))
            ++idle_links_;
        std::string_view source = table::label(row[columns_.source]);
        std::string_view target = table::label(row[columns_.target]);
        if (is_reversed_ && options_.directed.value_or(directed))
            std::swap(source, target);
        const double weight =
            columns_.weight ? rows_.number(row, *columns_.weight,
                                           links_.quantity.is_length ? "the length" : "the weight")
            : said_.is_dynamic && rows_.number(row, 2, "the change") < 0 ? 0.0
                                                                         : 1.0;
        if (said_.is_bipartite)
            links_.add("left " + std::string(source), "right " + std::string(target), weight,
                       directed, row.line);
        else
            links_.add(source, target, weight, directed, row.line);
    }

    table& rows_;
    link_collector& links_;
    const read_options& options_;
    edge_comments said_;
    edge_columns columns_;
    const table::row* header_ = nullptr;
    std::size_t first_ = 0;
    std::size_t idle_links_ = 0;
    bool has_open_direction_ = false;
    bool row_names_ = false;
    bool is_reversed_ = false; // Whether `columns_.source` holds the receivers.
    bool may_be_reversed_ = false;
};

} // namespace cia_odeint::detail

#endif
