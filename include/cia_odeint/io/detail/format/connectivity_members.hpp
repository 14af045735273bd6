#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_CONNECTIVITY_MEMBERS_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_CONNECTIVITY_MEMBERS_HPP

#include <cia_odeint/io/detail/link_collector.hpp>

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// Finds the files of one subject in The Virtual Brain's zip. A folder, a prefix or a suffix tells
/// subjects apart, as in s1/weights.txt, s1_weights.txt and weights_s1.txt.
class connectivity_members {
public:
    connectivity_members(link_collector& links, const std::vector<std::string>& names)
        : links_(links), names_(names), all_weights_(named({"weights"})) {
        if (all_weights_.empty())
            links.file.fail(0, "this zip archive is neither NumPy's nor The Virtual Brain's, which "
                               "has a weights.txt; unpack it");
        const std::string& wanted = links.options.variable;
        std::string listed;
        std::size_t matches = 0;
        for (const member& one : all_weights_) {
            listed += listed.size() < 400
                          ? (listed.empty() ? "" : ", ") + quoted_text(names[one.index])
                          : "";
            if (!wanted.empty() &&
                (wanted == names[one.index] || name_key(wanted) == one.subject()) && ++matches == 1)
                chosen_ = static_cast<std::size_t>(&one - all_weights_.data());
        }
        if (!wanted.empty() && matches != 1)
            links.file.fail(0, links.option("variable"), " ", quoted_text(wanted),
                            " names no single subject; there are ", listed);
        if (wanted.empty() && all_weights_.size() > 1)
            links.notes.push_back(message(
                "of several subjects, that of ", quoted_text(names[weights()]), " was chosen; ",
                links.option("variable", "NAME"), " chooses among ", listed));
    }

    std::size_t weights() const { return all_weights_[chosen_].index; }

    /// The subject's own file, or else one that belongs to no other subject.
    std::optional<std::size_t> beside(std::initializer_list<std::string_view> stems) const {
        const member& own = all_weights_[chosen_];
        const std::vector<member> found = named(stems);
        for (const member& one : found)
            if (one.before == own.before && one.after == own.after)
                return one.index;
        for (const member& one : found) {
            const bool is_anothers =
                std::any_of(all_weights_.begin(), all_weights_.end(), [&](const member& other) {
                    return one.before == other.before && one.before != own.before;
                });
            const bool is_shared = starts_with(own.before, one.before) &&
                                   (one.after.empty() || one.after == own.after);
            if (!is_anothers && (is_shared || (found.size() == 1 && all_weights_.size() == 1))) {
                links_.notes.push_back(quoted_text(names_[one.index]) + " is taken to go with " +
                                       quoted_text(names_[own.index]) +
                                       "; to choose another, name it like the weights");
                return one.index;
            }
        }
        return std::nullopt;
    }

private:
    /// Its name is in lower case here, and is cut at the stem and at the extension.
    struct member {
        std::size_t index;
        std::string before;
        std::string after;

        bool is_plain() const { return after.empty() && (before.empty() || before.back() == '/'); }

        /// It is the last part of the path that the stem leaves.
        std::string subject() const {
            std::string key = name_key(before + after);
            if (!key.empty() && key.back() == '/')
                key.pop_back();
            return key.substr(key.rfind('/') + 1);
        }
    };

    /// Those with a plain name come first. The files that macOS hides are left out.
    std::vector<member> named(std::initializer_list<std::string_view> stems) const {
        std::vector<member> found;
        for (std::size_t k = 0; k < names_.size(); ++k) {
            const std::string name = lower_case(names_[k]);
            const std::size_t base = name.rfind('/') + 1;
            for (const std::string_view stem : stems) {
                const std::size_t at = name.find(stem, base);
                const std::size_t dot = name.find('.', at);
                if (dot == std::string::npos || name[base] == '.' || starts_with(name, "__macosx"))
                    continue;
                const member one{k, name.substr(0, at),
                                 name.substr(at + stem.size(), dot - at - stem.size())};
                if (one.is_plain() ||
                    is_one_of(name.substr(dot, 4), {".txt", ".csv", ".tsv", ".dat", ".bz2", ".gz"}))
                    found.push_back(one);
            }
        }
        std::stable_partition(found.begin(), found.end(),
                              [](const member& one) { return one.is_plain(); });
        return found;
    }

    link_collector& links_;
    const std::vector<std::string>& names_;
    std::vector<member> all_weights_;
    std::size_t chosen_ = 0;
};

} // namespace cia_odeint::detail

#endif
