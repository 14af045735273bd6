#ifndef CIA_ODEINT_TEXT_DETAIL_LEXER_HPP
#define CIA_ODEINT_TEXT_DETAIL_LEXER_HPP

#include <cia_odeint/text/detail/source.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>

namespace cia_odeint::detail {

struct token {
    enum kind_type { name, number, mark, line_end, text_end };

    kind_type kind;
    std::string_view text; ///< Of a mark, its plain spelling.
    place_in_text place;
    double value = 0;

    bool is(std::string_view spelling) const { return kind == mark && text == spelling; }
    bool ends_line() const { return kind == line_end || kind == text_end; }
};

class lexer {
public:
    explicit lexer(std::shared_ptr<const source_text> source)
        : source_(std::move(source)), rest_(source_->text) {}

    token next() {
        skip_blanks();
        if (rest_.empty() || rest_[0] == '\n')
            return take(rest_.empty() ? token::text_end : token::line_end, rest_.empty() ? 0 : 1);
        if (is_digit(0) || (rest_[0] == '.' && is_digit(1)))
            return number();
        for (const auto& [typed, plain] : spellings)
            if (starts_with(rest_, typed)) {
                token found = take(token::mark, typed.size());
                found.text = plain;
                return found;
            }
        if (contains("+-*/^<>=()[],:'", rest_.substr(0, 1)))
            return take(token::mark, 1);
        std::size_t size = 0;
        while (const std::size_t more = is_digit(size) ? 1 : letter_at(size))
            size += more;
        token found =
            take(token::name, size > 0 ? size : std::max<std::size_t>(1, utf8_length(rest_)));
        if (size == 0)
            found.place.fail("this character has no meaning in a model",
                             found.text == ";" ? "; give each statement a line of its own" : "");
        if (size > model_limits::name_bytes)
            found.place.fail("a name has at most ", model_limits::name_bytes, " bytes");
        return found;
    }

private:
    /// With what a word processor or a paper makes of the plain marks.
    static constexpr std::array<std::pair<std::string_view, std::string_view>, 17> spellings{
        {{"**", "^"},
         {"<=", "<="},
         {">=", ">="},
         {"==", "=="},
         {"!=", "=="},
         {"\u2212", "-"},
         {"\u2013", "-"},
         {"\u00d7", "*"},
         {"\u00b7", "*"},
         {"\u22c5", "*"},
         {"\u2264", "<="},
         {"\u2265", ">="},
         {"\u2032", "'"},
         {"\u2019", "'"},
         {"\u00b4", "'"},
         {"\u00b2", "^2"},
         {"\u00b3", "^3"}}};

    token take(token::kind_type kind, std::size_t size) {
        token found{
            kind, rest_.substr(0, size), {source_, source_->text.size() - rest_.size(), size}};
        rest_.remove_prefix(size);
        return found;
    }

    void skip_blanks() {
        for (std::size_t before = 0; before != rest_.size();) {
            before = rest_.size();
            for (const std::string_view blank :
                 {" ", "\t", "\f", "\u00a0", "\u2009", "\u202f", "\u200b", "\ufeff"})
                rest_.remove_prefix(starts_with(rest_, blank) ? blank.size() : 0);
        }
        if (starts_with(rest_, "#"))
            rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
    }

    bool is_digit(std::size_t at) const {
        return at < rest_.size() && rest_[at] >= '0' && rest_[at] <= '9';
    }

    /// The bytes of a letter, or 0. Beyond ASCII all is a letter but the blocks of punctuation and
    /// symbols, where subscripts are.
    std::size_t letter_at(std::size_t at) const {
        const std::string_view rest = rest_.substr(at);
        if (rest.empty() || static_cast<unsigned char>(rest[0]) < 0x80)
            return !rest.empty() && (rest[0] == '_' || (rest[0] >= 'a' && rest[0] <= 'z') ||
                                     (rest[0] >= 'A' && rest[0] <= 'Z'))
                       ? 1
                       : 0;
        const std::string_view one = rest.substr(0, utf8_length(rest));
        const bool is_symbol = (one < "\u00c0" && one != "\u00b5") || one == "\u00d7" ||
                               one == "\u00f7" || one == "\ufeff" || one == "\ufffd" ||
                               (one >= "\u2000" && one < "\u3040");
        return !is_symbol || (one >= "\u2080" && one <= "\u2089") ? one.size() : 0;
    }

    token number() {
        std::size_t size = 0;
        while (is_digit(size) || rest_.substr(size, 1) == ".")
            ++size;
        if (is_one_of(rest_.substr(size, 1), {"e", "E"})) {
            const std::size_t digits =
                size + (is_one_of(rest_.substr(size + 1, 1), {"+", "-"}) ? 2 : 1);
            for (std::size_t end = digits; is_digit(end);)
                size = ++end;
        }
        token found = take(token::number, size);
        const std::optional<double> value = parse_whole<double>(found.text);
        if (!value || !std::isfinite(*value))
            found.place.fail("this is no number that a double can hold");
        found.value = *value;
        return found;
    }

    std::shared_ptr<const source_text> source_;
    std::string_view rest_;
};

} // namespace cia_odeint::detail

#endif
