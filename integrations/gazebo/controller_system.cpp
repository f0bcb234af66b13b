// Drives an arm in Gazebo with a controller from `stt tune`: the lead-in from where it stands, the tube, and a hold.
#include <algorithm>
#include <cmath>
#include <deque>
#include <fstream>
#include <iostream>
#include <limits>
#include <optional>
#include <sstream>
#include <utility>

#include <gz/common/Console.hh>
#include <gz/plugin/Register.hh>
#include <gz/sim/Events.hh>
#include <gz/sim/System.hh>
#include <sttlfd.h>

#include "arm.hpp"

namespace stt_gazebo {

class Controller : public gz::sim::System, public gz::sim::ISystemConfigure, public gz::sim::ISystemPreUpdate {
public:
    ~Controller() override { stt_controller_close(controller_); }

    void Configure(const gz::sim::Entity& model, const Settings& settings, Entities& entities,
        gz::sim::EventManager& events) override {
        events_ = &events;
        try {
            arm_.emplace(model, settings, entities);
            open(settings);
        } catch (const std::exception& error) {
            fail(error.what());
        }
    }

    void PreUpdate(const gz::sim::UpdateInfo& info, Entities& entities) override {
        if (failed_) {
            events_->Emit<gz::sim::events::Stop>();
        }
        if (info.paused || failed_) {
            return;
        }
        if (!start_.empty()) {
            arm_->place(entities, start_.data(), acting_.data());
            start_.clear();
        } else if (arm_->read(entities, position_.data(), velocity_.data())) {
            // The step's own time is that at its end; the state is from its beginning.
            const double now = std::chrono::duration<double>(info.simTime - info.dt).count();
            if (!begun_) {
                begin(now, std::chrono::duration<double>(info.dt).count());
            }
            if (!failed_ && now - *begun_ >= (cycles_ - 1e-6) * period_) {
                cycle(now - *begun_);
            }
            arm_->apply(entities, acting_.data());
        }
    }

private:
    using Values = std::vector<double>;

    // A run is given up after this many times its duration and this many seconds more, as in `stt simulate`.
    static constexpr double kPatience = 5, kGrace = 60;

    void open(const Settings& settings) {
        if (stt_controller_open(settings->Get<std::string>("controller", "").first.c_str(), &controller_) < 0) {
            throw std::runtime_error(stt_last_error());
        }
        const std::size_t axes = arm_->size();
        if (stt_controller_axes(controller_) != static_cast<int>(axes)
            || stt_controller_command(controller_) != STT_COMMAND_EFFORT) {
            throw std::runtime_error("The controller must be tuned for efforts, with one axis for each <joint>.");
        }
        std::istringstream start(settings->Get<std::string>("start", "").first);
        for (double value; start >> value;) {
            start_.push_back(value);
        }
        if (!start.eof() || (!start_.empty() && start_.size() != axes)) {
            throw std::runtime_error("<start> takes one number for each <joint>.");
        }
        position_ = velocity_ = acting_ = Values(axes);
        delayed_.assign(std::max(0, settings->Get<int>("delay", 1).first), acting_);
        period_ = 1 / stt_controller_rate(controller_);

        // The simulator's states are never late, and a run that leaves its tube goes on, to show how far it strays.
        if (stt_controller_supervise(controller_, period_, std::numeric_limits<double>::infinity()) < 0
            || stt_controller_end_after(controller_, 0) < 0) {
            throw std::runtime_error(stt_last_error());
        }
        most_change_ = period_ * settings->Get<double>("effort_rate_limit", std::numeric_limits<double>::infinity()).first;
        quits_ = settings->Get<bool>("quit", false).first;
        if (const std::string path = settings->Get<std::string>("trace", "").first; !path.empty()) {
            open_trace(path);
        }
    }

    void open_trace(const std::string& path) {
        trace_.open(path);
        if (!trace_) {
            throw std::runtime_error(path + " could not be written. Change <trace>.");
        }
        trace_.imbue(std::locale::classic());
        trace_.precision(17);
        trace_ << 't';
        for (std::size_t axis = 0; axis < arm_->size(); axis++) {
            trace_ << ",\"";
            for (const char letter : std::string(stt_controller_axis_name(controller_, static_cast<int>(axis)))) {
                trace_ << (letter == '"' ? "\"" : "") << letter;
            }
            trace_ << '"';
        }
        trace_ << '\n';
    }

    void begin(double now, double step) {
        const double tube = stt_controller_duration(controller_);
        if (step > 1.001 * period_) {
            fail("The world's <max_step_size> is longer than the controller's period.");
        } else if (stt_controller_begin(controller_, position_.data(), velocity_.data()) < 0) {
            fail(stt_last_error());
        }
        begun_ = now;
        lead_in_ = stt_controller_duration(controller_) - tube;
    }

    void cycle(double time) {
        cycles_++;
        delayed_.push_back(acting_);
        const int status = stt_controller_step(controller_, time, position_.data(), velocity_.data(), delayed_.back().data());
        for (std::size_t axis = 0; axis < acting_.size(); axis++) {
            acting_[axis] += std::clamp(delayed_.front()[axis] - acting_[axis], -most_change_, most_change_);
            most_effort_ = std::max(most_effort_, std::abs(acting_[axis]));
        }
        delayed_.pop_front();
        outside_ += status == STT_OUTSIDE_TUBE || status < 0 ? 1 : 0;

        const int state = stt_controller_state(controller_);
        if (time >= lead_in_ && trace_.is_open()) {
            trace_ << time - lead_in_;
            for (const double value : position_) {
                trace_ << ',' << value;
            }
            trace_ << '\n';
        }

        // A clock that waits may wait for ever.
        if (state >= STT_RUN_FINISHED || time > kPatience * stt_controller_duration(controller_) + kGrace) {
            finish(state == STT_RUN_FINISHED);
        }
    }

    void finish(bool at_end) {
        if (!std::exchange(finished_, true)) {
            trace_.close();
            const char* outcome = outside_ > 0 ? "LEFT THE TUBE" : at_end ? "inside the tube" : "DID NOT FINISH";
            std::cout << "stt: " << outcome << "; " << outside_ << " of " << cycles_
                      << " steps outside, lead-in " << lead_in_ << " s, largest effort " << most_effort_ << std::endl;
        }
        if (quits_) {
            events_->Emit<gz::sim::events::Stop>();
        }
    }

    // An arm with no controller would fall, so the simulation ends.
    void fail(const std::string& message) {
        gzerr << "stt: " << message << std::endl;
        failed_ = true;
    }

    gz::sim::EventManager* events_ = nullptr;
    stt_controller* controller_ = nullptr;
    std::optional<Arm> arm_;
    std::optional<double> begun_;
    Values start_, position_, velocity_, acting_;
    std::deque<Values> delayed_;
    std::ofstream trace_;
    double period_ = 0, lead_in_ = 0, most_change_ = 0, most_effort_ = 0;
    long cycles_ = 0, outside_ = 0;
    bool quits_ = false, failed_ = false, finished_ = false;
};

}  // namespace stt_gazebo

GZ_ADD_PLUGIN(stt_gazebo::Controller, gz::sim::System, gz::sim::ISystemConfigure, gz::sim::ISystemPreUpdate)
