#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_GEXF_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_GEXF_HPP

#include <cia_odeint/io/detail/xml_file.hpp>

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// Gephi's GEXF, with nested nodes flattened. An edge's weight is its `weight`, or an attribute of
/// that title.
class gexf_reader {
public:
    explicit gexf_reader(link_collector& links) : links_(links), xml_(links, "gexf") {}

    void read() {
        const pugi::xml_node graph = xml_.graph();
        usual_type_ = graph.attribute("defaultedgetype").value();
        if (std::string_view(graph.attribute("mode").value()) == "dynamic")
            links_.notes.emplace_back(
                "the graph changes in time, and each edge that it ever has is taken");
        for (const pugi::xml_node list : graph.children())
            if (xml_file::name_of(list) == "attributes" &&
                std::string_view(list.attribute("class").value()) == "edge")
                read_attributes(list);
        walk(graph, "node", 0);
        walk(graph, "edge", 0);
        links_.attributes.note(links_.notes);
        links_.prefer_labels(labels_);
    }

private:
    void read_attributes(pugi::xml_node list) {
        for (const pugi::xml_node one : list.children()) {
            const char* title = one.attribute("title").value();
            if (!links_.attributes.meet(title))
                continue;
            weight_id_ = one.attribute("id").value();
            for (const pugi::xml_node child : one.children())
                if (xml_file::name_of(child) == "default")
                    default_weight_ = xml_.weight(child, child.text().get());
        }
    }

    void walk(pugi::xml_node parent, std::string_view kind, std::size_t depth) {
        xml_.require_depth(parent, depth);
        for (const pugi::xml_node child : parent.children()) {
            const std::string_view name = xml_file::name_of(child);
            if (name == kind && kind == "node") {
                xml_.add_node(child);
                labels_.emplace_back(trimmed(child.attribute("label").value()));
            } else if (name == kind) {
                read_edge(child);
            }
            if (is_one_of(name, {"nodes", "node", "edges"}))
                walk(child, kind, depth + 1);
        }
    }

    void read_edge(pugi::xml_node edge) {
        double weight = default_weight_;
        if (const auto given = edge.attribute("weight");
            !given.empty() && links_.attributes.meet("weight"))
            weight = xml_.weight(edge, given.value());
        bool has_value = false;
        for (const pugi::xml_node values : edge.children())
            for (const pugi::xml_node one : values.children())
                if (!weight_id_.empty() && xml_file::name_of(one) == "attvalue" &&
                    weight_id_ == one.attribute("for").as_string(one.attribute("id").value())) {
                    const double value = xml_.weight(one, one.attribute("value").value());
                    if (has_value && value != weight)
                        xml_.fail(
                            one, "this edge's weight changes in time; export one moment, or pass " +
                                     links_.option("unweighted", "true"));
                    weight = value;
                    has_value = true;
                }
        xml_.add_edge(edge, weight,
                      lower_case(edge.attribute("type").as_string(usual_type_.c_str())) ==
                          "directed");
    }

    link_collector& links_;
    xml_file xml_;
    std::string usual_type_;
    std::string weight_id_;
    double default_weight_ = links_.attributes.missing();
    std::vector<std::string> labels_;
};

inline constexpr network_format gexf_format{
    file_format::gexf,
    [](const file_start& start, const read_options& /*options*/) {
        return xml_file::root_of(start) == "gexf";
    },
    [](link_collector& links) {
        links.format = "GEXF";
        gexf_reader(links).read();
    }};

} // namespace cia_odeint::detail

#endif
