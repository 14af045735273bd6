#include "record.hpp"
#include "results.hpp"
#include "saved_study.hpp"
#include "study_results.hpp"
#include "terminal.hpp"
#include "verify.hpp"

#include <cia_odeint/observe/safety_net.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <iostream>
#include <map>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

namespace cia_sim {

namespace {

void check_options(const run_options& options) {
    const cia::run_settings& stepping = options.stepping;
    if (!(stepping.t_end >= 0 &&
          (!stepping.dt || *stepping.dt <= 0 || stepping.t_end / *stepping.dt < 1e15)))
        refuse("--t-end must be from 0 to 1e15 steps of --dt, but is ", stepping.t_end);
    stepping.check();
    if (!(options.coupling_tolerance >= 0 && std::isfinite(options.coupling_tolerance)))
        refuse("--coupling-tol must be finite and not negative, but is ",
               options.coupling_tolerance);
    if (!(options.checkpoint_seconds >= 0))
        refuse("--checkpoint-every must not be negative, but is ", options.checkpoint_seconds);
    if (stepping.every && stepping.t_end / *stepping.every > 1e8)
        refuse("--every ", *stepping.every, " would take more than 1e8 samples");
    const std::vector<std::string> files{options.input.file, options.input.partition, options.nodes,
                                         options.lengths};
    if (std::count(files.begin(), files.end(), "-") > 1)
        refuse("only one file can come from the standard input");
}

/// Joins the library's sweep to the files, the signals and the terminal. One run is a sweep of
/// nothing.
class runner {
public:
    explicit runner(const experiment& shared)
        : shared_(shared), plan_(shared.plan), options_(shared.options), saved_(shared),
          recorder_(shared),
          folder_(options_.out, result_names(shared, recorder_), input_files(options_),
                  options_.input.save_partition, options_.resume),
          dt_(options_.stepping.dt.value_or(0.1)) {
        if (const auto last = saved_.resumed.snapshots.find(plan_.runs() - 1);
            last != saved_.resumed.snapshots.end())
            recorder_.restore(last->second);
    }

    int run() {
        require_room(shared_, saved_.every, folder_);
        save_partition(options_.input, shared_.loaded);
        catch_stop_signals();
        const stopwatch clock;
        const cia::sweep_result result = sweep();
        bar_.clear();
        if (!result.has_finished) {
            write_table_so_far(result.progress);
            std::cerr << "stopped "
                      << (plan_.runs() > 1 ? text("after ", result.progress.results.size(), " of ",
                                                  plan_.runs(), " runs")
                                           : text("at t = ", result.last->t))
                      << "; to go on, add --resume " << options_.out << '\n';
            return 128 + stop_signal;
        }
        const double seconds = clock.seconds();
        write_all(result);
        const cia::run_result& last = *result.last;
        std::cout << shared_.model.name() << ": "
                  << (plan_.runs() > 1 ? text(plan_.runs(), " runs, the last with ") : "")
                  << last.steps << " steps of " << last.stepper << " to t = " << last.t << " in "
                  << seconds << " s; " << last.names[0] << " = " << last[last.names[0]].back()
                  << "\nresults are in " << options_.out << '\n';
        return 0;
    }

    /// How the last run's sums went.
    const std::string& sums() const { return sums_; }

private:
    cia::sweep_result sweep() {
        cia::run_settings settings = options_.stepping;
        settings.stepper = shared_.method.name;
        if (!options_.resume.empty() && plan_.runs() > 1 && saved_.every != settings.t_end / 200)
            settings.every = saved_.every;
        const auto make = [&](const cia::study_point& point) {
            return point.run == 0 ? shared_.first : shared_.make(point);
        };
        try {
            return cia::sweep(make, plan_, settings, hooks(), &saved_.resumed);
        } catch (const cia::sum_error& error) {
            const std::vector<std::string>& labels = shared_.loaded.labels;
            fail(
                error.with_node(error.node() < labels.size() ? labels[error.node()]
                                                             : text(error.node())),
                ". A shortcut has failed, which is a fault of this program. --coupling-tol 0 turns "
                "off the fits and trees");
        }
    }

    cia::sweep_hooks hooks() {
        cia::sweep_hooks call;
        call.on_note = [&](const std::string& line) { print(std::cerr, line + '\n'); };
        call.should_stop = [] { return stop_signal != 0; };
        call.wants_snapshot = [&] {
            return since_checkpoint_.seconds() > options_.checkpoint_seconds;
        };
        call.on_snapshot = [&](const cia::study_progress& progress) { write_checkpoint(progress); };
        call.on_result = [&](std::size_t run, const cia::run_result& result,
                             const cia::study_progress& progress) {
            end_run(run, result, progress);
        };
        call.on_failure = [&](std::size_t run, const cia::study_progress& progress) {
            if (plan_.runs() > 1)
                print(std::cerr, "the run with " + plan_.describe(run) + " failed\n");
            if (!progress.results.empty())
                write_table_so_far(progress);
        };
        call.hooks_of_run = [&](std::size_t run, const cia::run_system& system) {
            return hooks_of(run, system);
        };
        if (bar_.is_shown())
            call.on_progress = [&](double done) {
                const std::lock_guard<std::mutex> lock(terminal_);
                bar_.show(done);
            };
        return call;
    }

    cia::run_hooks hooks_of(std::size_t run, const cia::run_system& system) {
        const bool is_last = run + 1 == plan_.runs();
        under_way_[run] = &system;
        cia::run_hooks call;
        call.on_start = [this, is_last, &system](const state& x, double t) {
            if (options_.verify)
                print(std::cout, verify(system, x, t, options_.stepping.dt.value_or(0.1)));
            if (is_last)
                recorder_.start(folder_, saved_.resumed_folder);
        };
        call.wants_snapshot = reminder(options_.checkpoint_seconds);
        if (is_last) {
            call.on_sample = [this](const state& x, double t) { recorder_.sample(x, t); };
            call.on_snapshot = [this](const cia::snapshot& saved, bool /*is_end*/) {
                recorder_.save(saved, folder_);
            };
        }
        return call;
    }

    void end_run(std::size_t run, const cia::run_result& result,
                 const cia::study_progress& progress) {
        const cia::run_system& system = *under_way_.extract(run).mapped();
        if (options_.verify)
            print(std::cout,
                  verify(system, result.x, result.t, options_.stepping.dt.value_or(0.1)));
        if (run + 1 == plan_.runs()) {
            sums_ = system.drift.describe();
            dt_ = shared_.method.is_adaptive ? dt_ : result.dt;
        }
        for (; shared_.is_study() && progress.results.count(printed_) > 0; ++printed_)
            print(std::cout, text(plan_.describe(printed_), ": ", result.names[0], " = ",
                                  progress.results.at(printed_).at(0), "\n"));
    }

    void print(std::ostream& out, const std::string& line) {
        const std::lock_guard<std::mutex> lock(terminal_);
        bar_.clear();
        out << line;
    }

    void write_record(bool has_finished) const {
        folder_.write_record(record_of(shared_, saved_.every, dt_), has_finished);
    }

    /// An earlier run's files go once this one has something in their place.
    void take_over_folder(bool keeps_checkpoint) {
        if (std::exchange(has_begun_, true))
            return;
        folder_.clear(keeps_checkpoint);
        write_record(false);
    }

    void write_checkpoint(const cia::study_progress& progress) {
        folder_.write_checkpoint(saved_.content(progress, recorder_.recorded()));
        since_checkpoint_ = {};
        take_over_folder(true);
    }

    void write_table_so_far(const cia::study_progress& progress) {
        if (!has_begun_ && plan_.runs() > 1)
            write_checkpoint(progress);
        if (!shared_.is_study() || progress.results.empty())
            return;
        folder_.spare_newcomers();
        write_study_tables(shared_, progress, folder_);
        write_record(false);
        std::cerr << "the tables in " << options_.out << " have the runs that ended\n";
    }

    void write_all(const cia::sweep_result& result) {
        // The stepper may have given no snapshot.
        const std::filesystem::path resumed = options_.resume;
        take_over_folder(!resumed.empty() &&
                         (is_same_file(resumed, folder_ / checkpoint_name) ||
                          is_same_file(resumed / checkpoint_name, folder_ / checkpoint_name)));
        folder_.spare_newcomers();
        recorder_.commit();
        try {
            write_results(shared_, result, recorder_, sums_, folder_);
        } catch (const std::exception&) { // The next run must know what this one wrote.
            write_record(false);
            throw;
        }
        write_record(true);
    }

    const experiment& shared_;
    const cia::study& plan_;
    const run_options& options_;
    saved_study saved_;
    recorder recorder_;
    output_folder folder_;
    double dt_; // Of the last run, once that is known.
    std::string sums_;
    std::map<std::size_t, const cia::run_system*> under_way_;
    std::size_t printed_ = 0;
    bool has_begun_ = false;
    stopwatch since_checkpoint_;
    std::mutex terminal_;
    progress_bar bar_;
};

void announce(const experiment& shared, const std::string& sums) {
    if (const std::string drawn = joined(shared.drawn()); !drawn.empty())
        std::cerr << "drawn at random from the seed " << shared.options.input.seed
                  << (shared.plan.seeds > 1 ? " and those after it: " : ": ") << drawn << '\n';
    if (const std::string hint = shared.hint(); !hint.empty())
        std::cerr << hint << '\n';
    if (shared.model.text() != nullptr && !sums.empty())
        std::cerr << sums << '\n';
    const std::vector<cia::plan_report> plans = shared.loaded.shape.empty()
                                                    ? std::vector<cia::plan_report>()
                                                    : shared.loaded.network.plans();
    if (std::any_of(plans.begin(), plans.end(), [](const cia::plan_report& one) {
            return one.description.find("FFT") != std::string::npos;
        }))
        std::cerr
            << "note: the lattice is summed by an FFT, which gives each node the rounding of all. "
               "Where values far below the largest matter, as ahead of a front, pass --no-fft\n";
}

} // namespace

int run(const run_options& options) {
    check_options(options);
    check_saved_partition(options.input, input_files(options));
    const run_options begun = as_begun(options);
    const experiment shared(begun);
    const std::string planned = shared.first.drift.describe();
    announce(shared, planned);
    runner all(shared);
    const int status = all.run();
    if (!all.sums().empty() && all.sums() != planned)
        std::cerr << all.sums() << '\n';
    return status;
}

} // namespace cia_sim
