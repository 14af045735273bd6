#ifndef CIA_ODEINT_TEXT_DETAIL_FORMULA_PARSER_HPP
#define CIA_ODEINT_TEXT_DETAIL_FORMULA_PARSER_HPP

#include <cia_odeint/text/detail/lexer.hpp>
#include <cia_odeint/text/detail/syntax.hpp>

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Reads formulas by recursive descent. Boost.Spirit would cost each header-only program more time
/// to compile than the rest of the library does.
class formula_parser {
public:
    explicit formula_parser(std::shared_ptr<const source_text> source)
        : words_(std::move(source)), last_(words_.next()), now_(last_), ahead_(words_.next()) {}

    const token& now() const { return now_; }
    const token& ahead() const { return ahead_; }

    token take() {
        last_ = std::exchange(now_, ahead_);
        ahead_ = words_.next();
        return last_;
    }

    bool accept(std::string_view mark) {
        const bool is_there = now_.is(mark);
        if (is_there)
            take();
        return is_there;
    }

    void expect(std::string_view mark, const char* where) {
        if (!accept(mark))
            fail_to_find(message("\"", mark, "\" ", where));
    }

    [[noreturn]] void fail_to_find(const std::string& wanted) const {
        const bool lacks_product =
            (last_.kind <= token::number || last_.is(")") || last_.is("]")) &&
            (now_.kind <= token::number || now_.is("("));
        now_.place.fail("expected ", wanted,
                        now_.is("==") ? "; the comparisons are <, <=, > and >="
                        : lacks_product && ends_formula_ == now_.place.offset
                            ? "; a product needs its *"
                        : now_.ends_line() ? ", but the line ends"
                                           : "");
    }

    formula read() {
        const place_in_text start = now_.place;
        steps_.clear();
        comparison();
        return {steps_, start.until(last_.place)};
    }

private:
    void operate(const token& mark, operation op, step::kind_type kind = step::operate) {
        steps_.push_back({kind, mark.place, 0, op});
    }

    bool is_comparison() const {
        return now_.is("<") || now_.is("<=") || now_.is(">") || now_.is(">=");
    }

    void comparison() {
        terms();
        if (is_comparison()) {
            const token mark = take();
            terms();
            operate(mark, mark.text.size() == 1 ? operation::less : operation::less_equal,
                    mark.text[0] == '<' ? step::operate : step::operate_reversed);
            if (is_comparison())
                now_.place.fail("comparisons do not chain; write (a < b) * (b < c)");
        }
        ends_formula_ = now_.place.offset;
    }

    void terms() {
        for (factors(); now_.is("+") || now_.is("-");) {
            const token mark = take();
            factors();
            operate(mark, mark.is("+") ? operation::add : operation::subtract);
        }
    }

    void factors() {
        for (signed_power(); now_.is("*") || now_.is("/");) {
            const token mark = take();
            signed_power();
            operate(mark, mark.is("*") ? operation::multiply : operation::divide);
        }
    }

    void signed_power() {
        if (++depth_ > model_limits::nesting)
            now_.place.fail("a formula nests at most ", model_limits::nesting, " deep");
        if (now_.is("-") || now_.is("+")) {
            const token sign = take();
            signed_power();
            if (sign.is("-"))
                operate(sign, operation::negate);
        } else {
            primary();
            if (now_.is("^") || now_.is("^2") || now_.is("^3")) {
                const token mark = take();
                if (mark.is("^"))
                    signed_power();
                else
                    steps_.push_back({step::number, mark.place, mark.is("^2") ? 2.0 : 3.0});
                operate(mark, operation::power);
            }
        }
        --depth_;
    }

    void primary() {
        if (now_.kind == token::number) {
            steps_.push_back({step::number, now_.place, now_.value});
            take();
        } else if (accept("(")) {
            comparison();
            expect(")", "to close the bracket");
        } else if (now_.kind != token::name) {
            fail_to_find("a number, a name or a bracket");
        } else if (ahead_.is("(")) {
            call(take());
        } else if (ahead_.is("[")) {
            sender(take());
        } else {
            steps_.push_back({step::name, take().place});
        }
    }

    void call(const token& name) {
        const bool is_sum = is_sum_name(name.text);
        if (is_sum && std::exchange(in_sum_, true))
            name.place.fail("a sum cannot stand in another sum");
        step result{step::call, name.place};
        take();
        do {
            comparison();
            ++result.count;
        } while (accept(","));
        expect(")", "after the arguments");
        in_sum_ = in_sum_ && !is_sum;
        steps_.push_back(result);
    }

    void sender(const token& name) {
        take();
        if (now_.kind != token::name || now_.text != "j")
            now_.place.fail("the only index is j, the sender; a plain ", name.text,
                            " is the receiver's");
        take();
        expect("]", "after the index");
        if (!in_sum_)
            name.place.until(last_.place)
                .fail("[j] is the sender, and can stand only within sum() or mean()");
        step result{step::sender, name.place};
        if (accept("(")) {
            comparison();
            expect(")", "after the time");
            result.count = 1;
        }
        steps_.push_back(result);
    }

    lexer words_;
    token last_;
    token now_;
    token ahead_;
    std::vector<step> steps_;
    std::size_t depth_ = 0;
    std::size_t ends_formula_ = 0; // The offset of what followed the last one.
    bool in_sum_ = false;
};

/// A value that is given apart from a model's text.
inline formula parse_value(std::shared_ptr<const source_text> source) {
    formula_parser in(std::move(source));
    formula value = in.read();
    if (in.now().kind != token::text_end)
        in.fail_to_find("the end of the value");
    return value;
}

} // namespace cia_odeint::detail

#endif
