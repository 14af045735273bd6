#ifndef CIA_ODEINT_IO_DETAIL_XML_FILE_HPP
#define CIA_ODEINT_IO_DETAIL_XML_FILE_HPP

#include <cia_odeint/io/detail/format/network_format.hpp>

#include <pugixml.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

namespace cia_odeint::detail {

/// A network in XML. pugixml expands no entities of a document's own, and opens no other files.
class xml_file {
public:
    /// The first element's name, in lower case and without its prefix; empty if the file is not
    /// XML.
    static std::string_view root_of(const file_start& start) {
        std::string_view rest = start.text;
        const bool is_declared = starts_with(rest, "<?xml") || starts_with(rest, "<!");
        while (starts_with(rest, "<?") || starts_with(rest, "<!")) {
            const std::size_t end = starts_with(rest, "<!--") ? rest.find("-->") : 0;
            rest.remove_prefix(
                std::min(rest.size(), rest.find('<', std::max<std::size_t>(1, end))));
        }
        std::string_view name =
            starts_with(rest, "<") ? rest.substr(1, rest.find_first_of(" \t\n/>") - 1) : "";
        name = name.substr(name.find(':') + 1);
        return is_one_of(name, {"graphml", "gexf", "html"}) ? name : is_declared ? "xml" : "";
    }

    /// `wanted` is the name of its root.
    xml_file(link_collector& links, std::string_view wanted) : links_(links) {
        const std::string& text = links.file.text;
        if (const auto result = document_.load_buffer(text.data(), text.size(), pugi::parse_default,
                                                      pugi::encoding_utf8);
            !result)
            links.file.fail(links.file.line_at(static_cast<std::size_t>(result.offset)),
                            "this is not well-formed XML: ", result.description());
        if (name_of(root()) != wanted)
            fail(root(), "this XML is ", quoted_text(root().name()), ", not ", links.format);
    }

    pugi::xml_node root() const { return document_.document_element(); }

    template <class... Parts>
    [[noreturn]] void fail(pugi::xml_node element, const Parts&... parts) {
        links_.file.fail(line_of(element), parts...);
    }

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

    /// The root's first <graph>.
    pugi::xml_node graph() {
        pugi::xml_node first;
        for (const pugi::xml_node child : root().children())
            if (name_of(child) == "graph" && first.empty())
                first = child;
            else if (name_of(child) == "graph")
                links_.notes.push_back(
                    message("the further graph on line ", line_of(child),
                            " is ignored; to read it, save it in a file of its own"));
        if (first.empty())
            fail(root(), "there is no <graph>");
        return first;
    }

    void require_depth(pugi::xml_node element, std::size_t depth) {
        if (depth > links_.file.limits.nesting)
            fail(element, "graphs nest deeper than the limit of ", links_.file.limits.nesting);
    }

    double weight(pugi::xml_node element, std::string_view text) {
        return links_.attributes.number(text, line_of(element));
    }

    void add_node(pugi::xml_node node) {
        const std::string_view id = trimmed(node.attribute("id").value());
        if (const std::size_t before = links_.nodes.labels.size();
            id.empty() || links_.nodes.add(id) != before)
            fail(node, id.empty() ? "this node has no id"
                                  : "the id " + quoted_text(id) + " is given twice");
    }

    void add_edge(pugi::xml_node edge, double weight, bool directed) {
        const auto end = [&](const char* which) {
            const std::string_view id = trimmed(edge.attribute(which).value());
            const node_index node = links_.nodes.find(id);
            if (node == no_index)
                fail(edge, "no node has the id ", quoted_text(id), " of this edge's ", which);
            return node;
        };
        const node_index source = end("source");
        const node_index target = end("target");
        links_.add(source, target, weight, directed, line_of(edge));
    }

private:
    link_collector& links_;
    pugi::xml_document document_;
    std::size_t offset_ = 0;
    std::size_t line_ = 1;
};

} // namespace cia_odeint::detail

#endif
