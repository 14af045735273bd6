#include "record.hpp"
#include "results.hpp"
#include "study_state.hpp"
#include "text_models.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <exception>
#include <iostream>
#include <memory>
#include <mutex>
#include <utility>

namespace cia_sim {

namespace {

void check_numbers(const run_options& options) {
    for (const auto& [name, value] : {named<double>{"--dt", options.dt},
                                      {"--tol", options.tolerance},
                                      {"--every", options.every.value_or(1)}})
        if (!(value > 0 && std::isfinite(value)))
            refuse(name, " must be finite and positive, but is ", value);
    if (!(options.coupling_tolerance >= 0 && std::isfinite(options.coupling_tolerance)))
        refuse("--coupling-tol must be finite and not negative, but is ",
               options.coupling_tolerance);
    if (!(options.t_end >= 0 && options.t_end / options.dt < 1e15))
        refuse("--t-end must be from 0 to 1e15 steps of --dt, but is ", options.t_end);
    if (!(options.checkpoint_seconds >= 0))
        refuse("--checkpoint-every must not be negative, but is ", options.checkpoint_seconds);
    if (options.every && options.t_end / *options.every > 1e8)
        refuse("--every ", *options.every, " would take more than 1e8 samples");
    const std::vector<std::string> files{options.input.file, options.input.partition, options.nodes,
                                         options.lengths};
    if (std::count(files.begin(), files.end(), "-") > 1)
        refuse("only one file can come from the standard input");
}

/// Takes a command's runs to their ends. On a small network the chains of a study share the
/// threads. Their results are put in order afterwards, so that they do not depend on who took
/// which.
class runner {
public:
    explicit runner(const experiment& shared)
        : shared_(shared), plan_(shared.plan), options_(shared.options), done_(shared),
          folder_(options_.out, result_names(options_, plan_), input_files(options_),
                  options_.input.save_partition, options_.resume),
          record_(record_of(shared, done_.every)) {
        for (std::size_t run = 0; run < plan_.runs(); ++run)
            finished_ += done_.result_of(run) != nullptr ? 1U : 0U;
    }

    int run() {
        require_room(shared_, done_.every, folder_);
        save_partition(options_.input, shared_.loaded);
        catch_stop_signals();
        const stopwatch clock;
        run_chains();
        bar_.clear();
        if (error_ || !last_ || finished_ < plan_.runs()) {
            if (plan_.runs() > 1 && (finished_ > 0 || !error_))
                write_checkpoint();
            if (error_)
                std::rethrow_exception(error_);
            std::cerr << "stopped "
                      << (plan_.runs() > 1
                              ? text("after ", finished_, " of ", plan_.runs(), " runs")
                              : text("at t = ", stopped_at_))
                      << "; to go on, add --resume " << options_.out << '\n';
            return 128 + stop_signal;
        }
        const double seconds = clock.seconds();
        write_all();
        const progress& now = last_->now;
        std::cout << shared_.chosen.name << ": "
                  << (plan_.runs() > 1 ? text(plan_.runs(), " runs, the last with ") : "")
                  << now.steps << " steps of " << shared_.method.name << " to t = " << now.t
                  << " in " << seconds << " s; " << shared_.observed.names()[0] << " = "
                  << now.history[now.history.size() - shared_.observed.names().size()]
                  << "\nresults are in " << options_.out << '\n';
        return 0;
    }

    /// How the last run's sums went.
    std::string description() const { return last_ ? last_->setup.system.system.describe() : ""; }

private:
    using lock = std::lock_guard<std::mutex>;

    void run_chains() {
        constexpr std::size_t most_nodes =
            100000; // Beyond this one run can use the threads, and takes much memory.
        const std::size_t chains = plan_.runs() / plan_.chain_length();
        if (chains == 1 || shared_.loaded.network.size() > most_nodes) {
            for (std::size_t chain = 0; chain < chains; ++chain)
                run_chain(chain);
            return;
        }
#if defined(_OPENMP)
#pragma omp parallel for schedule(dynamic)
#endif
        for (std::size_t chain = 0; chain < chains; ++chain)
            run_chain(chain);
    }

    void run_chain(std::size_t chain) {
        std::size_t run = chain * plan_.chain_length();
        try {
            for (; run < (chain + 1) * plan_.chain_length() && run < failed_run_ &&
                   (stop_signal == 0 || plan_.runs() == 1);
                 ++run)
                if (!run_one(run))
                    return;
        } catch (...) {
            const lock guard(mutex_);
            if (run < failed_run_) {
                failed_run_ = run;
                error_ = std::current_exception();
                if (plan_.runs() > 1)
                    std::cerr << "the run with " << plan_.describe(run) << " failed\n";
            }
        }
    }

    /// False if a signal stopped it.
    bool run_one(std::size_t run) {
        if (const lock guard(mutex_); done_.result_of(run) != nullptr)
            return true;
        auto one = std::make_unique<simulation>(shared_, run, done_.every, folder_);
        if (const lock guard(mutex_); done_.start_of(run) != nullptr)
            one->start_from(*done_.start_of(run));
        if (snapshot saved = snapshot_of(run); !saved.empty())
            one->resume(std::move(saved), done_.resumed_folder);
        if (options_.verify)
            print(one->verified());
        const bool has_ended =
            one->integrate({[&](snapshot saved) {
                                const lock guard(mutex_);
                                done_.keep(run, std::move(saved));
                                write_checkpoint();
                            },
                            [&](double share) {
                                if (!bar_.is_shown())
                                    return;
                                const lock guard(mutex_);
                                bar_.show((static_cast<double>(finished_) + share) /
                                          static_cast<double>(plan_.runs()));
                            }});
        if (!has_ended) {
            const lock guard(mutex_);
            stopped_at_ = one->now.t;
            return false;
        }
        if (options_.verify)
            print(one->verified());
        finish(run, std::move(one));
        return true;
    }

    snapshot snapshot_of(std::size_t run) {
        const lock guard(mutex_);
        return done_.snapshot_of(run);
    }

    void print(const std::string& line) {
        const lock guard(mutex_);
        bar_.clear();
        std::cout << line;
    }

    std::vector<double> result_of(const simulation& one) const {
        std::vector<double> result = one.means();
        if (plan_.sweeps.empty() && plan_.seeds > 1)
            result.insert(result.end(), one.now.history.begin(), one.now.history.end());
        return result;
    }

    /// The last run stays a snapshot, from which its files can be written again.
    void finish(std::size_t run, std::unique_ptr<simulation> one) {
        std::vector<double> result = result_of(*one);
        const lock guard(mutex_);
        ++finished_;
        if (run + 1 == plan_.runs()) {
            last_ = std::move(one);
            last_result_ = std::move(result);
        } else {
            done_.finish(run, std::move(result),
                         (run + 1) % plan_.chain_length() != 0 ? one->x.to_vector()
                                                               : std::vector<double>());
            is_saved_ = false;
            if (since_checkpoint_.seconds() > options_.checkpoint_seconds)
                write_checkpoint();
        }
        for (; plan_.is_study() && printed_ < plan_.runs() && result_at(printed_) != nullptr;
             ++printed_) {
            bar_.clear();
            std::cout << plan_.describe(printed_) << ": " << shared_.observed.names()[0] << " = "
                      << result_at(printed_)->at(0) << '\n';
        }
    }

    const std::vector<double>* result_at(std::size_t run) const {
        return run + 1 < plan_.runs() ? done_.result_of(run) : last_ ? &last_result_ : nullptr;
    }

    bool resumes_in_place() const {
        const std::filesystem::path given = options_.resume;
        return !given.empty() && (is_same_file(given, folder_ / checkpoint_name) ||
                                  is_same_file(given / checkpoint_name, folder_ / checkpoint_name));
    }

    /// An earlier run's files go once this one has something in their place.
    void write_checkpoint() {
        folder_.write_checkpoint(done_.content());
        since_checkpoint_ = {};
        is_saved_ = true;
        if (std::exchange(has_begun_, true))
            return;
        folder_.clear(true);
        folder_.write_record(record_, false);
    }

    void write_all() {
        if (plan_.runs() > 1 && !is_saved_)
            write_checkpoint();
        if (!has_begun_) { // The stepper could give no snapshot.
            folder_.clear(resumes_in_place());
            folder_.write_record(record_, false);
        }
        folder_.spare_newcomers();
        last_->commit_trajectory();
        std::vector<std::vector<double>> results;
        results.reserve(plan_.runs());
        for (std::size_t run = 0; run < plan_.runs(); ++run)
            results.push_back(*result_at(run));
        try {
            write_results(shared_, *last_, results, folder_);
        } catch (const std::exception&) { // The next run must know what this one wrote.
            folder_.write_record(record_, false);
            throw;
        }
        folder_.write_record(record_, true);
    }

    const experiment& shared_;
    const study& plan_;
    const run_options& options_;
    study_state done_;
    output_folder folder_;
    std::string record_;

    std::atomic<std::size_t> failed_run_{static_cast<std::size_t>(-1)};
    std::mutex mutex_; // Guards `done_`, and all below.
    std::exception_ptr error_;
    std::size_t finished_ = 0;
    std::size_t printed_ = 0;
    std::unique_ptr<simulation> last_;
    std::vector<double> last_result_;
    double stopped_at_ = 0;
    bool has_begun_ = false;
    bool is_saved_ = false;
    stopwatch since_checkpoint_;
    progress_bar bar_;
};

void announce(const experiment& shared) {
    if (const std::string drawn = joined(shared.drawn()); !drawn.empty())
        std::cerr << "drawn at random from the seed " << shared.options.input.seed
                  << (shared.plan.seeds > 1 ? " and those after it: " : ": ") << drawn << '\n';
    if (const std::string hint = shared.hint(); !hint.empty())
        std::cerr << hint << '\n';
}

} // namespace

int show(const std::string& name) {
    const model found = find_model(name);
    std::cout << found.equation << (found.text ? "" : "\n");
    return 0;
}

int run(const run_options& options) {
    check_numbers(options);
    check_saved_partition(options.input, input_files(options));
    const run_options begun = as_begun(options);
    const experiment shared(begun);
    announce(shared);
    const std::string planned = shared.first.system.system.describe();
    if (shared.chosen.text && !planned.empty())
        std::cerr << planned << '\n';
    runner all(shared);
    const int status = all.run();
    if (const std::string ran = all.description(); !ran.empty() && ran != planned)
        std::cerr << ran << '\n';
    return status;
}

} // namespace cia_sim
