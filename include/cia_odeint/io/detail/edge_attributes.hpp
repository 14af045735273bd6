#ifndef CIA_ODEINT_IO_DETAIL_EDGE_ATTRIBUTES_HPP
#define CIA_ODEINT_IO_DETAIL_EDGE_ATTRIBUTES_HPP

#include <cia_odeint/io/detail/link_quantity.hpp>
#include <cia_odeint/io/detail/option_text.hpp>
#include <cia_odeint/io/detail/text_file.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Picks the weights among the named values that a file's edges have.
class edge_attributes {
public:
    edge_attributes(const text_file& file, const read_options& options,
                    const link_quantity& quantity)
        : file_(file), options_(options), quantity_(quantity), wanted_(options.weight_name) {}

    std::vector<std::string> names; ///< The first hundred that were met.

    /// Takes the lengths from the likeliest of these attributes.
    void choose_length(const std::vector<std::string>& known) {
        auto found = find_length(known);
        for (const char* stand_in : {"weight", "value"})
            for (std::size_t k = 0; !found && k < known.size(); ++k)
                if (name_key(known[k]) == stand_in)
                    found = k;
        wanted_ = found ? known[*found] : "";
    }

    /// Whether the attribute that was wanted, or else "weight", has this name.
    bool is_weight(std::string_view name) const {
        return !options_.unweighted &&
               name_key(name) == name_key(wanted_.empty() ? "weight" : wanted_);
    }

    /// The same for one that the file has.
    bool meet(std::string_view name) {
        if (names.size() < 100 && std::find(names.begin(), names.end(), name) == names.end())
            names.emplace_back(name);
        return is_weight(name);
    }

    /// The value of an edge that lacks the attribute. A length of 0 counts as none.
    double missing() const { return quantity_.is_length && !wanted_.empty() ? 0 : 1; }

    double number(std::string_view text, std::size_t line) const {
        const std::optional<double> value = parse_number(trimmed(text));
        if (!value)
            file_.fail(line, "the ", quantity_.name, " ", quoted_text(text),
                       " is not a finite number",
                       quantity_.is_length
                           ? ""
                           : "; " + option_text(options_, "unweighted", "true") + " ignores it");
        return *value;
    }

    /// It follows the last edge. `stand_in` is an attribute that took the place of the weights.
    void note(std::vector<std::string>& notes, const std::string& stand_in = "") const {
        if (options_.unweighted)
            return;
        std::string taken = stand_in;
        std::string others;
        for (const std::string& name : names)
            if (is_weight(name))
                taken = name;
        for (const std::string& name : names)
            if (name != taken && others.size() < 200)
                others += " " + quoted_text(name);
        if (taken.empty() && !wanted_.empty())
            file_.fail(0, "no edge has the attribute ", quoted_text(wanted_),
                       others.empty() ? "" : "; there are" + others);
        if (!others.empty() && options_.weight_name.empty())
            notes.push_back(message(
                taken.empty()
                    ? message("no edge attribute is named \"", quantity_.name, "\"")
                    : message("the ", quantity_.name, "s are the attribute ", quoted_text(taken)),
                "; ignored are", others, ", which ", option_text(options_, "weight_name", "NAME"),
                " would read"));
        else if (quantity_.is_length && !taken.empty() && options_.weight_name.empty() &&
                 !find_length(names))
            notes.push_back(
                "no edge attribute is named \"length\", so the lengths are the attribute " +
                quoted_text(taken));
    }

private:
    const text_file& file_;
    const read_options& options_;
    const link_quantity& quantity_;
    std::string wanted_;
};

} // namespace cia_odeint::detail

#endif
