#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_GML_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_GML_HPP

#include <cia_odeint/io/detail/format/network_format.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// GML: nested lists of keys and values. An edge's `weight`, or else its `value`, is its weight.
class gml_reader {
public:
    explicit gml_reader(link_collector& links) : links_(links), text_(links.file.text) {}

    void read() {
        links_.format = "GML";
        bool found = false;
        for_each_entry(0, [&](const std::string& key, std::string_view value) {
            if (key != "graph" || value != "[")
                return false;
            if (std::exchange(found, true)) {
                links_.notes.push_back(
                    message("the further graph on line ", line_,
                            " is ignored; to read it, save it in a file of its own"));
                return false;
            }
            read_graph();
            return true;
        });
        if (!found)
            links_.file.fail(0, "a GML file needs a list \"graph [ ... ]\"");
        for (const edge& one : edges_)
            links_.add(node_of(one.source, one.line), node_of(one.target, one.line), one.weight,
                       directed_, one.line);
        links_.prefer_labels(names_);
        links_.attributes.note(links_.notes, has_values_ ? "value" : "");
    }

private:
    struct edge {
        std::string_view source;
        std::string_view target;
        double weight;
        std::size_t line;
    };

    /// Empty at the end. A string keeps its quotes.
    std::string_view next_token() {
        for (; at_ < text_.size() && (is_blank(text_[at_]) || text_[at_] == '#'); ++at_) {
            if (text_[at_] == '#')
                at_ = std::min(text_.find('\n', at_), text_.size() - 1);
            line_ += text_[at_] == '\n' ? 1U : 0U;
        }
        const std::size_t first = at_;
        if (at_ == text_.size())
            return {};
        if (text_[at_] == '"') {
            at_ = text_.find('"', at_ + 1);
            if (at_++ == std::string_view::npos)
                links_.file.fail(line_, "a quote opens here and never closes");
            line_ += static_cast<std::size_t>(std::count(&text_[first], text_.data() + at_, '\n'));
        } else {
            at_ = std::clamp(text_.find_first_of(" \t\n\v\f[]\"", at_), first + 1, text_.size());
        }
        return text_.substr(first, at_ - first);
    }

    /// Calls `visit(key, value)` up to the list's end. A list that it does not read is passed over.
    void for_each_entry(std::size_t depth,
                        function_ref<bool(const std::string&, std::string_view)> visit) {
        const std::size_t opened = line_;
        if (depth > links_.file.limits.nesting)
            links_.file.fail(line_, "lists nest deeper than the limit of ",
                             links_.file.limits.nesting);
        for (std::string_view key = next_token(); key != (depth > 0 ? "]" : "");
             key = next_token()) {
            const std::string_view value = next_token();
            if (depth > 0 && value.empty())
                links_.file.fail(opened,
                                 "a list opens here and never closes; the file may be cut off");
            if (key == "[" || key == "]" || key[0] == '"' || value == "]" || value.empty())
                links_.file.fail(line_, "expected a key and its value, but found ",
                                 quoted_text(key), " ", quoted_text(value));
            if (!visit(lower_case(key), value) && value == "[")
                for_each_entry(depth + 1,
                               [](const std::string&, std::string_view) { return false; });
        }
    }

    static std::string_view unquoted(std::string_view value) {
        return trimmed(value[0] == '"' ? value.substr(1, value.size() - 2) : value);
    }

    /// With its character references, such as &#233; and &amp;, resolved.
    static std::string plain_text(std::string_view value) {
        std::string text;
        for (std::size_t i = 0; i < value.size(); ++i) {
            const std::size_t end =
                value[i] == '&' ? value.substr(i, 12).find(';') : std::string_view::npos;
            const std::string_view name =
                end != std::string_view::npos ? value.substr(i + 1, end - 1) : "";
            std::uint32_t code = name == "amp"    ? '&'
                                 : name == "quot" ? '"'
                                 : name == "lt"   ? '<'
                                 : name == "gt"   ? '>'
                                 : name == "apos" ? '\''
                                                  : 0;
            if (starts_with(name, "#")) {
                const bool hex = starts_with(name, "#x");
                std::from_chars(name.data() + (hex ? 2 : 1), name.data() + name.size(), code,
                                hex ? 16 : 10);
            }
            if (code != 0) {
                append_utf8(text, code == '\r' ? '\n' : code);
                i += end;
            } else {
                text += value[i];
            }
        }
        return std::string(trimmed(text));
    }

    void read_graph() {
        for_each_entry(1, [&](const std::string& key, std::string_view value) {
            if (key == "directed")
                directed_ = is_one_of(lower_case(unquoted(value)), {"1", "true"});
            if (value != "[" || (key != "node" && key != "edge"))
                return false;
            if (key == "node")
                read_node();
            else
                read_edge();
            return true;
        });
    }

    void read_node() {
        const std::size_t line = line_;
        std::string_view id;
        std::string_view label;
        for_each_entry(2, [&](const std::string& key, std::string_view value) {
            if (key == "id" && value != "[")
                id = unquoted(value);
            if ((key == "label" || (key == "name" && label.empty())) && value != "[")
                label = unquoted(value);
            return false;
        });
        const std::string own =
            id.empty()
                ? (label.empty() ? message("node on line ", line, ", number ", names_.size() + 1)
                                 : plain_text(label))
                : std::string(id); // No edge can name one without an id.
        if (links_.nodes.add(own) != names_.size())
            links_.file.fail(line, "the id ", quoted_text(own), " is given twice");
        names_.push_back(plain_text(label));
    }

    void read_edge() {
        edge one{{}, {}, links_.attributes.missing(), line_};
        std::string_view weight;
        std::size_t weight_line = 0;
        for_each_entry(2, [&](const std::string& key, std::string_view value) {
            if (key == "source" || key == "target")
                (key == "source" ? one.source : one.target) = unquoted(value);
            if (is_one_of(key, {"source", "target", "id", "key", "graphics"}) &&
                !links_.attributes.is_weight(key))
                return false;
            const bool stands_in =
                key == "value" && weight.empty() && links_.attributes.is_weight("weight");
            has_values_ |= stands_in;
            if (links_.attributes.meet(key) || stands_in) {
                weight = value;
                weight_line = line_;
            }
            return false;
        });
        if (!weight.empty())
            one.weight = links_.attributes.number(unquoted(weight), weight_line);
        edges_.push_back(one);
    }

    node_index node_of(std::string_view id, std::size_t line) const {
        const node_index node = links_.nodes.find(id);
        if (node == no_index)
            links_.file.fail(line, id.empty() ? "this edge lacks a source or a target"
                                              : "no node has the id " + quoted_text(id));
        return node;
    }

    link_collector& links_;
    std::string_view text_;
    std::size_t at_ = 0;
    std::size_t line_ = 1;
    bool directed_ = false;
    bool has_values_ = false;
    std::vector<std::string> names_;
    std::vector<edge> edges_;
};

inline constexpr network_format gml_format{
    file_format::gml,
    [](const file_start& start, const read_options& /*options*/) {
        return start.any_leading_line([](std::string_view line, std::string_view rest) {
            return (starts_with(rest, "graph") && starts_with(trimmed(rest.substr(5)), "[")) ||
                   (starts_with(line, "creator") &&
                    (contains(line, " graph [") || contains(line, " graph[")));
        });
    },
    [](link_collector& links) { gml_reader(links).read(); }};

} // namespace cia_odeint::detail

#endif
