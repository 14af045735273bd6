#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_TERMINAL_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_TERMINAL_HPP

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstddef>
#include <iostream>
#include <string>

namespace cia_sim {

class stopwatch {
public:
    double seconds() const {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    }

private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Says at a step whether an interval has passed since it last said so. Reading the clock costs a
/// few percent of a small step, so while steps are short it reads only now and then.
class reminder {
public:
    explicit reminder(double seconds) : seconds_(seconds) {}

    bool operator()() {
        if (skipped_++ < to_skip_)
            return false;
        const double now = clock_.seconds();
        to_skip_ = now - read_ < std::min(1e-4, seconds_ / 4) ? 2 * to_skip_ + 1 : to_skip_ / 2;
        skipped_ = 0;
        read_ = now;
        if (now - said_ < seconds_)
            return false;
        said_ = now;
        return true;
    }

private:
    double seconds_;
    stopwatch clock_;
    double read_ = 0;
    double said_ = 0;
    std::size_t skipped_ = 0;
    std::size_t to_skip_ = 0;
};

/// Appears on a terminal once a run has taken a second.
class progress_bar {
public:
    progress_bar() = default;
    progress_bar(const progress_bar&) = delete;
    progress_bar& operator=(const progress_bar&) = delete;
    ~progress_bar() { clear(); }

    bool is_shown() const { return on_terminal_; }

    void show(double done) {
        if (first_ < 0)
            first_ = done;
        if (!on_terminal_ || clock_.seconds() < next_ || done <= first_)
            return;
        constexpr std::size_t width = 40;
        const auto filled = static_cast<std::size_t>(done * width);
        std::cerr << "\r[" << std::string(filled, '#') << std::string(width - filled, '.') << "] "
                  << static_cast<int>(100 * done) << "%, "
                  << static_cast<long>(clock_.seconds() * (1 - done) / (done - first_))
                  << " s left\033[K" << std::flush;
        next_ = clock_.seconds() + 0.2;
        visible_ = true;
    }

    void clear() {
        if (visible_)
            std::cerr << "\r\033[K" << std::flush;
        visible_ = false;
    }

private:
    bool on_terminal_ = isatty(STDERR_FILENO) != 0;
    bool visible_ = false;
    stopwatch clock_;
    double next_ = 1;
    double first_ = -1;
};

inline volatile std::sig_atomic_t stop_signal = 0;

/// The run then stops after its present step. A third Ctrl-C stops it at once, since
/// `timeout` and shells may deliver one request twice.
inline void catch_stop_signals() {
    const bool ignores_hangup = std::signal(SIGHUP, SIG_IGN) == SIG_IGN; // As under nohup.
    for (const int number : {SIGINT, SIGTERM, ignores_hangup ? SIGTERM : SIGHUP})
        std::signal(number, [](int caught) {
            static volatile std::sig_atomic_t count = 0;
            count = count + 1;
            stop_signal = caught;
            if (count > 1)
                std::signal(caught, SIG_DFL);
        });
}

} // namespace cia_sim

#endif
