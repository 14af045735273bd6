#ifndef CIA_ODEINT_TEXT_DETAIL_SOURCE_HPP
#define CIA_ODEINT_TEXT_DETAIL_SOURCE_HPP

#include <cia_odeint/detail/error.hpp>
#include <cia_odeint/detail/text/encoding.hpp>
#include <cia_odeint/text/detail/limits.hpp>
#include <cia_odeint/text/model_error.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

namespace cia_odeint::detail {

/// A model's text, or a value's, in UTF-8.
struct source_text {
    source_text(std::string label, std::string bytes)
        : name(std::move(label)), text(std::move(bytes)) {
        if (text.size() > model_limits::bytes)
            throw model_error(
                message(name, ": a model has at most ", model_limits::bytes, " bytes"), 0, 0);
        decode(text);
    }

    std::string name;
    std::string text;
};

/// A stretch of one line.
struct place_in_text {
    std::shared_ptr<const source_text> source;
    std::size_t offset = 0;
    std::size_t size = 0;

    std::string_view text() const { return std::string_view(source->text).substr(offset, size); }

    std::size_t line() const {
        const std::string_view before = std::string_view(source->text).substr(0, offset);
        return 1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'));
    }

    /// From its start to the end of a later one.
    place_in_text until(const place_in_text& last) const {
        return {source, offset, last.offset + last.size - offset};
    }

    template <class... Parts>
    [[noreturn]] void fail(const Parts&... parts) const {
        fail_with(message(parts...));
    }

private:
    static bool starts_character(char byte) {
        return (static_cast<unsigned char>(byte) & 0xc0U) != 0x80;
    }

    static std::size_t characters(std::string_view part) {
        return static_cast<std::size_t>(std::count_if(part.begin(), part.end(), starts_character));
    }

    [[noreturn]] void fail_with(const std::string& cause) const {
        constexpr std::size_t context = 70; // Bytes shown on either side.
        const std::string_view all = source->text;
        const std::size_t start = all.substr(0, offset).rfind('\n') + 1;
        const std::size_t end = std::min(all.find('\n', offset), all.size());
        std::size_t first = offset - std::min(context, offset - start);
        std::size_t last = std::min(end, offset + context);
        while (first > start && !starts_character(all[first]))
            --first;
        while (last < end && !starts_character(all[last]))
            ++last;
        std::string shown(all.substr(first, last - first));
        std::replace_if(
            shown.begin(), shown.end(),
            [](char c) { return static_cast<unsigned char>(c) < ' ' || c == '\x7f'; }, ' ');
        const std::size_t column = 1 + characters(all.substr(start, offset - start));
        const std::string indent(characters(all.substr(first, offset - first)), ' ');
        const std::string mark(
            std::max<std::size_t>(1, characters(all.substr(offset, std::min(size, last - offset)))),
            '^');
        throw model_error(message(source->name, ":", line(), ":", column, ": ", cause, "\n    ",
                                  shown, "\n    ", indent, mark),
                          line(), column);
    }
};

} // namespace cia_odeint::detail

#endif
