#ifndef CIA_ODEINT_RUN_DETAIL_STUDY_RUNNER_HPP
#define CIA_ODEINT_RUN_DETAIL_STUDY_RUNNER_HPP

#include <cia_odeint/delay/delay_history.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/detail/simd.hpp>
#include <cia_odeint/run/detail/named.hpp>
#include <cia_odeint/run/sweep.hpp>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <iterator>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Takes a study's runs to their ends. Its chains are independent, and their results are kept by
/// number, so it does not matter which thread took which.
class study_runner {
public:
    study_runner(const system_maker& make, const study& plan, run_settings settings,
                 const sweep_hooks& hooks, const study_progress* from)
        : make_(make), plan_(plan), settings_(std::move(settings)), hooks_(hooks),
          first_(make(plan.point(0))), layout_(layout_of(first_.drift)) {
        if (from != nullptr)
            done_ = *from;
        run_clock::expect(done_.results.empty() || done_.results.rbegin()->first < plan.runs());
        // The last run's result comes anew from its snapshot, and so does all that it shows.
        if (done_.snapshots.count(plan.runs() - 1) > 0)
            done_.results.erase(plan.runs() - 1);
        settings_.averages = settings_.averages || !plan.parameters.empty() || plan.seeds > 1;
        // One stepper serves all runs, also where the noise starts at 0.
        needs_.add(first_);
        for (const std::size_t run : plan.corners())
            if (run > 0 && (settings_.stepper.empty() || plan.chain_length() > 1))
                needs_.add(make(plan.point(run)));
        settings_.stepper = choose_stepper(settings_, needs_).name;
        const std::uint64_t known = std::exchange(done_.identity, identity());
        if (known != 0 && known != done_.identity)
            fail("the progress is of a study with another plan, model, stepper, tolerance or ",
                 settings_.spelled("t_end"), "; a study cannot be extended");
    }

    sweep_result run() {
        constexpr std::size_t most_nodes =
            100000; // Beyond, one run uses the threads and much memory.
        const std::size_t chains = plan_.runs() / plan_.chain_length();
        if (averages_samples() && !settings_.dt && !choose_stepper(settings_, needs_).is_adaptive)
            share_step();
        if (chains == 1 || layout_.nodes > most_nodes || !layout_.scope->is_whole()) {
            for (std::size_t chain = 0; chain < chains; ++chain)
                run_chain(chain);
        } else {
#if defined(_OPENMP)
#pragma omp parallel for schedule(dynamic)
#endif
            for (std::size_t chain = 0; chain < chains; ++chain)
                run_chain(chain);
        }
        if (has_news_ && (!error_ || !done_.results.empty()))
            hand_out();
        if (error_ && hooks_.on_failure)
            hooks_.on_failure(failed_run_, done_);
        if (error_)
            std::rethrow_exception(error_);
        const std::vector<std::string> names = names_of(first_.observables);
        result_.has_finished = done_.results.size() == plan_.runs();
        if (settings_.averages) {
            result_.table = done_.by_point(plan_, names);
            result_.runs = done_.by_run(plan_, names);
        }
        result_.progress = std::move(done_);
        return std::move(result_);
    }

private:
    using lock = std::lock_guard<std::mutex>;

    /// The runs that have ended have no snapshots, which would tell.
    std::uint64_t identity() const {
        std::uint64_t key = random_bits(first_.identity, plan_.first_seed);
        const auto add = [&](double value) {
            key = random_bits(key, same_bits<std::uint64_t>(value));
        };
        for (const swept_parameter& one : plan_.parameters) {
            std::for_each(one.name.begin(), one.name.end(), add);
            std::for_each(one.values.begin(), one.values.end(), add);
        }
        std::for_each(settings_.stepper.begin(), settings_.stepper.end(), add);
        for (const double value :
             {to_double(plan_.runs()), to_double(plan_.chain_length()), settings_.dt.value_or(0),
              settings_.tolerance, plan_.runs() > 1 ? settings_.t_end : 0})
            add(value);
        return key | 1U;
    }

    bool averages_samples() const {
        return plan_.parameters.empty() && plan_.seeds > 1;
    }

    /// Samples can be averaged only if they fall at the same times. So all take the first run's
    /// step.
    void share_step() {
        run_hooks until_begun;
        until_begun.should_stop = [] { return true; };
        until_begun.on_note = [&](const std::string& line) { note(0, line); };
        const double dt = simulate(first_, settings_, until_begun).dt;
        settings_.dt =
            done_.snapshots.empty() ? dt : run_clock::of(done_.snapshots.begin()->second).dt;
    }

    void run_chain(std::size_t chain) {
        std::size_t run = chain * plan_.chain_length();
        try {
            std::optional<double> reach;
            for (; run < (chain + 1) * plan_.chain_length() && run < failed_run_; ++run) {
                if (const lock guard(mutex_); done_.results.count(run) > 0)
                    continue;
                if (plan_.runs() > 1 && hooks_.should_stop &&
                    layout_.holds_anywhere(hooks_.should_stop()))
                    return;
                if (!reach)
                    reach = reach_of(chain);
                if (!run_one(run, *reach))
                    return;
            }
        } catch (...) {
            const lock guard(mutex_);
            if (run < failed_run_) {
                failed_run_ = run;
                error_ = std::current_exception();
            }
        }
    }

    /// The longest delay of a chain's runs.
    double reach_of(std::size_t chain) const {
        double longest = 0;
        for (std::size_t k = 0; plan_.chain_length() > 1 && needs_.has_delays && k < plan_.along(0);
             ++k)
            longest = std::max(
                longest, longest_delay(make_(plan_.point(chain * plan_.chain_length() + k)).drift));
        return longest;
    }

    /// False if it was stopped.
    bool run_one(std::size_t run, double reach) {
        const run_system system = run == 0 ? first_ : make_(plan_.point(run));
        if (names_of(system.observables) != names_of(first_.observables) ||
            system.drift.size() != first_.drift.size())
            fail("the runs of a study need the same nodes, components and observables");
        const bool is_last = run + 1 == plan_.runs();
        const bool is_continued = (run + 1) % plan_.chain_length() != 0;
        run_settings settings = settings_;
        if (!is_last) {
            settings.keeps_snapshot = is_continued ? kept_snapshot::for_start : kept_snapshot::none;
            settings.kept_past = is_continued ? reach : 0;
        }
        run_result result =
            simulate(system, settings, hooks_for(run, system), snapshot_of(run, system));
        const lock guard(mutex_);
        if (result.has_finished)
            finish(run, result, is_continued);
        const bool has_finished = result.has_finished;
        if (is_last)
            result_.last = std::move(result);
        return has_finished;
    }

    /// Only this run replaces it, and not before it has read it.
    const snapshot* snapshot_of(std::size_t run, const run_system& system) {
        const lock guard(mutex_);
        const auto found = done_.snapshots.find(run);
        if (found == done_.snapshots.end())
            return nullptr;
        const snapshot& saved = found->second;
        if (saved["progress"].empty() && saved.arrays.count("past states") == 0 &&
            system.drift.has_delays() && settings_.t_end > 0)
            note(run, "note: the run before this one kept no past, so the history starts anew");
        return &saved;
    }

    void finish(std::size_t run, run_result& result, bool is_continued) {
        std::vector<double>& row = done_.results[run] = result.means;
        if (averages_samples())
            row.insert(row.end(), result.samples.begin(), result.samples.end());
        if (is_continued) {
            snapshot& next = done_.snapshots[run + 1] = std::exchange(result.end, {}).as_start(0);
            // A run that release 1.1 began has kept no states.
            if (lacks_past_.count(run) > 0)
                next.arrays.erase("past states");
        }
        if (run + 1 < plan_.runs()) {
            done_.snapshots.erase(run);
            has_news_ = true;
        }
        if (hooks_.on_result)
            hooks_.on_result(run, result, done_);
        if (has_news_ && hooks_.wants_snapshot && layout_.holds_anywhere(hooks_.wants_snapshot()))
            hand_out();
    }

    run_hooks hooks_for(std::size_t run, const run_system& system) {
        const lock guard(mutex_);
        run_hooks own = hooks_.hooks_of_run ? hooks_.hooks_of_run(run, system) : run_hooks();
        if (const auto found = done_.snapshots.find(run); found != done_.snapshots.end() &&
                                                          !found->second["past"].empty() &&
                                                          found->second["past states"].empty())
            lacks_past_.insert(run);
        own.on_note = [this, run](const std::string& line) {
            const lock held(mutex_);
            note(run, line);
        };
        own.should_stop = hooks_.should_stop;
        own.on_progress = nullptr;
        if (hooks_.on_progress)
            own.on_progress = [this](double share) {
                const lock held(mutex_);
                hooks_.on_progress((to_double(done_.results.size()) + share) /
                                   to_double(plan_.runs()));
            };
        own.on_snapshot = [this, run, first = own.on_snapshot](const snapshot& saved, bool is_end) {
            if (is_end && run + 1 < plan_.runs()) // It serves only as the next run's start.
                return;
            const lock held(mutex_);
            if (first)
                first(saved, is_end);
            done_.snapshots[run] = saved;
            hand_out();
        };
        return own;
    }

    void hand_out() {
        has_news_ = false;
        if (hooks_.on_snapshot)
            hooks_.on_snapshot(done_);
    }

    /// Notes are of one kind if they differ only in their numbers.
    void note(std::size_t run, const std::string& line) {
        std::string kind;
        std::copy_if(line.begin(), line.end(), std::back_inserter(kind), [](char c) {
            return std::string_view("0123456789.e+-").find(c) == std::string_view::npos;
        });
        const bool is_of_model =
            std::any_of(first_.notes.begin(), first_.notes.end(),
                        [&](const std::string& one) { return "note: " + one == line; });
        if (!kinds_.insert(is_of_model || plan_.runs() == 1 ? line : kind).second)
            return;
        result_.notes.push_back(plan_.runs() > 1 && !is_of_model
                                    ? line + " (for " + plan_.describe(run) +
                                          ", and perhaps others)"
                                    : line);
        if (hooks_.on_note)
            hooks_.on_note(result_.notes.back());
    }

    const system_maker& make_;
    const study& plan_;
    run_settings settings_;
    const sweep_hooks& hooks_;
    const run_system first_;
    const state_layout& layout_;
    stepper_needs needs_;
    std::atomic<std::size_t> failed_run_{static_cast<std::size_t>(-1)};

    std::mutex mutex_; // Guards the hooks, and all below.
    study_progress done_;
    sweep_result result_;
    std::exception_ptr error_;
    std::set<std::string> kinds_;
    std::set<std::size_t> lacks_past_;
    bool has_news_ = false; // Since the progress was last handed out.
};

} // namespace cia_odeint::detail

#endif
