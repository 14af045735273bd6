#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_GRAPHML_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_GRAPHML_HPP

#include <cia_odeint/io/detail/link_collector.hpp>

#include <pugixml.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

namespace cia_odeint::detail {

/// GraphML, with nested graphs flattened. The edge attribute named "weight" is the weight.
/// pugixml expands no entities of a document's own, and opens no other files.
class graphml_reader {
public:
    explicit graphml_reader(link_collector& links) : links_(links) {}

    void read() {
        links_.format = "GraphML";
        const std::string& text = links_.file.text;
        pugi::xml_document document;
        if (const auto result = document.load_buffer(text.data(), text.size(), pugi::parse_default,
                                                     pugi::encoding_utf8);
            !result)
            links_.file.fail(links_.file.line_at(static_cast<std::size_t>(result.offset)),
                             "this is not well-formed XML: ", result.description());
        const pugi::xml_node root = document.document_element();
        if (name_of(root) != "graphml")
            links_.file.fail(line_of(root), "this XML is ", quoted_text(root.name()),
                             ", not GraphML");
        pugi::xml_node graph;
        for (const pugi::xml_node child : root.children()) {
            if (name_of(child) == "key")
                read_key(child);
            else if (name_of(child) == "graph" && graph.empty())
                graph = child;
            else if (name_of(child) == "graph")
                links_.notes.push_back(
                    message("the further graph on line ", line_of(child), " is ignored"));
        }
        if (graph.empty())
            links_.file.fail(line_of(root), "there is no <graph>");
        walk(graph, "node", false, 0);
        walk(graph, "edge", false, 0);
        if (weight_key_.empty() && !other_keys_.empty() && !links_.options.unweighted)
            links_.notes.push_back("no edge attribute is named \"weight\"; ignored are" +
                                   other_keys_);
    }

private:
    static std::string_view name_of(pugi::xml_node element) {
        const std::string_view name = element.name();
        return name.substr(name.find(':') + 1);
    }

    /// Counts on from the element before, so that a pass through the file is linear.
    std::size_t line_of(pugi::xml_node element) {
        const std::string& text = links_.file.text;
        const std::size_t offset =
            std::min(text.size(),
                     static_cast<std::size_t>(std::max<std::ptrdiff_t>(0, element.offset_debug())));
        if (offset < offset_) {
            offset_ = 0;
            line_ = 1;
        }
        line_ +=
            static_cast<std::size_t>(std::count(text.data() + offset_, text.data() + offset, '\n'));
        offset_ = offset;
        return line_;
    }

    double weight_in(pugi::xml_node element) {
        const std::string_view text = trimmed(element.text().get());
        const std::optional<double> weight = parse_number(text);
        if (!weight)
            links_.file.fail(line_of(element), "the weight ", quoted_text(text),
                             " is not a finite number; --unweighted ignores it");
        return *weight;
    }

    void read_key(pugi::xml_node key) {
        if (!is_one_of(key.attribute("for").as_string("all"), {"edge", "all"}) ||
            links_.options.unweighted)
            return;
        const char* name = key.attribute("attr.name").as_string(key.attribute("id").value());
        if (name_key(name) != "weight") {
            other_keys_ += other_keys_.size() < 200 ? " " + quoted_text(name) : "";
            return;
        }
        // NetworkX declares one key for whole weights and another for the rest.
        weight_key_.emplace_back(key.attribute("id").value());
        for (const pugi::xml_node child : key.children())
            if (name_of(child) == "default")
                default_weight_ = weight_in(child);
    }

    /// Reads the elements of one kind, at any depth.
    void walk(pugi::xml_node parent, std::string_view kind, bool directed, std::size_t depth) {
        if (depth > links_.file.limits.nesting)
            links_.file.fail(line_of(parent), "graphs nest deeper than the limit of ",
                             links_.file.limits.nesting);
        if (const auto rule = parent.attribute("edgedefault"))
            directed = lower_case(trimmed(rule.value())) == "directed";
        for (const pugi::xml_node child : parent.children()) {
            const std::string_view name = name_of(child);
            if (name == "hyperedge")
                links_.file.fail(
                    line_of(child),
                    "hyperedges in GraphML are not read; list them one a line, for --hyperedges");
            if (name == kind && kind == "node")
                read_node(child);
            else if (name == kind)
                read_edge(child, directed);
            if (is_one_of(name, {"node", "edge", "graph"}))
                walk(child, kind, directed, depth + 1);
        }
    }

    void read_node(pugi::xml_node node) {
        const std::string_view id = trimmed(node.attribute("id").value());
        if (const std::size_t before = links_.nodes.labels.size();
            id.empty() || links_.nodes.add(id) != before)
            links_.file.fail(line_of(node), id.empty()
                                                ? "this node has no id"
                                                : "the id " + quoted_text(id) + " is given twice");
    }

    void read_edge(pugi::xml_node edge, bool directed) {
        const std::size_t line = line_of(edge);
        const auto end = [&](const char* which) {
            const std::string_view id = trimmed(edge.attribute(which).value());
            const node_index node = links_.nodes.find(id);
            if (node == no_index)
                links_.file.fail(line, "no node has the id ", quoted_text(id), " of this edge's ",
                                 which);
            return node;
        };
        double weight = default_weight_;
        for (const pugi::xml_node data : edge.children())
            if (name_of(data) == "data" && std::count(weight_key_.begin(), weight_key_.end(),
                                                      data.attribute("key").value()) > 0)
                weight = weight_in(data);
        const node_index source = end("source");
        links_.add(source, end("target"), weight, edge.attribute("directed").as_bool(directed),
                   line);
    }

    link_collector& links_;
    std::vector<std::string> weight_key_;
    std::string other_keys_;
    double default_weight_ = 1;
    std::size_t offset_ = 0;
    std::size_t line_ = 1;
};

} // namespace cia_odeint::detail

#endif
