#ifndef CIA_ODEINT_IO_DETAIL_SIMILAR_LABELS_HPP
#define CIA_ODEINT_IO_DETAIL_SIMILAR_LABELS_HPP

#include <cia_odeint/io/detail/label_index.hpp>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#if defined(CIA_ODEINT_HAS_UTF8PROC)
#include <utf8proc.h>
#endif

namespace cia_odeint::detail {

/// Without case, and in one Unicode form. Without utf8proc, only the case of ASCII goes.
inline std::string folded_label(const std::string& label) {
#if defined(CIA_ODEINT_HAS_UTF8PROC)
    if (std::any_of(label.begin(), label.end(), [](char c) { return (c & 0x80) != 0; })) {
        const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> folded(
            utf8proc_NFKC_Casefold(reinterpret_cast<const utf8proc_uint8_t*>(label.c_str())),
            std::free);
        if (folded)
            return reinterpret_cast<const char*>(folded.get());
    }
#endif
    return lower_case(label);
}

/// Two labels that differ only in their case or their Unicode form, if there are such.
inline std::optional<std::pair<std::string, std::string>> similar_labels(const label_index& nodes) {
    bool has_lower = false;
    bool has_upper = false;
    bool has_other = false;
    for (const std::string& label : nodes.labels)
        for (const char c : label) {
            has_lower |= c >= 'a' && c <= 'z';
            has_upper |= c >= 'A' && c <= 'Z';
            has_other |= (c & 0x80) != 0;
        }
    if (!has_other && !(has_lower && has_upper))
        return std::nullopt;
    label_index keys;
    std::vector<const std::string*> owners;
    for (const std::string& label : nodes.labels) {
        if (const node_index key = keys.add(folded_label(label)); key < owners.size())
            return std::pair(*owners[key], label);
        owners.push_back(&label);
    }
    return std::nullopt;
}

} // namespace cia_odeint::detail

#endif
