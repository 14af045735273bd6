#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_GRAPHML_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_GRAPHML_HPP

#include <cia_odeint/io/detail/xml_file.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// GraphML, with nested graphs flattened.
class graphml_reader {
public:
    explicit graphml_reader(link_collector& links) : links_(links), xml_(links, "graphml") {}

    void read() {
        for (const pugi::xml_node child : xml_.root().children())
            if (xml_file::name_of(child) == "key")
                read_key(child);
        const pugi::xml_node graph = xml_.graph();
        walk(graph, "node", false, 0);
        walk(graph, "edge", false, 0);
        links_.attributes.note(links_.notes);
        if (names_.labels.size() == links_.nodes.labels.size())
            links_.names = std::move(names_.labels);
    }

private:
    void read_key(pugi::xml_node key) {
        const std::string_view owner = key.attribute("for").as_string("all");
        const char* id = key.attribute("id").value();
        const char* name = key.attribute("attr.name").as_string(id);
        if (owner == "node" && name_key(name) == "name")
            name_key_ = id;
        if (!is_one_of(owner, {"edge", "all"}))
            return;
        if (!links_.attributes.meet(name))
            return;
        // NetworkX declares one key for whole weights and another for the rest.
        weight_keys_.emplace_back(id);
        for (const pugi::xml_node child : key.children())
            if (xml_file::name_of(child) == "default")
                default_weight_ = xml_.weight(child, child.text().get());
    }

    /// Reads the elements of one kind, at any depth.
    void walk(pugi::xml_node parent, std::string_view kind, bool directed, std::size_t depth) {
        xml_.require_depth(parent, depth);
        if (const auto rule = parent.attribute("edgedefault"))
            directed = lower_case(trimmed(rule.value())) == "directed";
        for (const pugi::xml_node child : parent.children()) {
            const std::string_view name = xml_file::name_of(child);
            if (name == "hyperedge")
                xml_.fail(child, "hyperedges in GraphML are not read; list them one a line, for " +
                                     links_.option("format", "hyperedges"));
            if (name == kind && kind == "node")
                read_node(child);
            else if (name == kind)
                read_edge(child, directed);
            if (is_one_of(name, {"node", "edge", "graph"}))
                walk(child, kind, directed, depth + 1);
        }
    }

    /// igraph makes up the ids n0, n1 and so on, and keeps the user's names as data.
    void read_node(pugi::xml_node node) {
        xml_.add_node(node);
        if (name_key_.empty() ||
            links_.nodes.labels.back() != "n" + std::to_string(names_.labels.size()))
            return;
        for (const pugi::xml_node data : node.children())
            if (const std::string_view name = trimmed(data.text().get());
                name_key_ == data.attribute("key").value() && !name.empty()) {
                names_.add(name);
                return;
            }
    }

    void read_edge(pugi::xml_node edge, bool directed) {
        double weight = default_weight_;
        for (const pugi::xml_node data : edge.children())
            if (xml_file::name_of(data) == "data" &&
                std::count(weight_keys_.begin(), weight_keys_.end(),
                           data.attribute("key").value()) > 0)
                weight = xml_.weight(data, data.text().get());
        xml_.add_edge(edge, weight, edge.attribute("directed").as_bool(directed));
    }

    link_collector& links_;
    xml_file xml_;
    std::vector<std::string> weight_keys_;
    std::string name_key_;
    label_index names_;
    double default_weight_ = links_.attributes.missing();
};

inline constexpr network_format graphml_format{
    file_format::graphml,
    [](const file_start& start, const read_options& /*options*/) {
        return !is_one_of(xml_file::root_of(start), {"", "gexf"});
    },
    [](link_collector& links) {
        links.format = "GraphML";
        graphml_reader(links).read();
    }};

} // namespace cia_odeint::detail

#endif
