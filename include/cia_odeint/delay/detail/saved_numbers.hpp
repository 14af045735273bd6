#ifndef CIA_ODEINT_DELAY_DETAIL_SAVED_NUMBERS_HPP
#define CIA_ODEINT_DELAY_DETAIL_SAVED_NUMBERS_HPP

#include <cia_odeint/detail/error.hpp>

#include <cmath>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// Reads a saved history from the front.
class saved_numbers {
public:
    explicit saved_numbers(const std::vector<double>& numbers) : numbers_(numbers) {}

    static void expect(bool holds) {
        if (!holds)
            fail("the saved history is damaged, or of another system, stepper or release");
    }

    const double* take(std::size_t count) {
        expect(count <= numbers_.size() - next_);
        next_ += count;
        return numbers_.data() + (next_ - count);
    }

    double number() { return *take(1); }

    std::size_t count() {
        const double value = number();
        expect(value >= 0 && value < 0x1p53 && value == std::floor(value));
        return static_cast<std::size_t>(value);
    }

    bool has_ended() const { return next_ == numbers_.size(); }

private:
    const std::vector<double>& numbers_;
    std::size_t next_ = 0;
};

} // namespace cia_odeint::detail

#endif
