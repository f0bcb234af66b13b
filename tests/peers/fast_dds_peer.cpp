// A robot on the other middleware, Fast DDS, which shares no code with stt. Run it only in a network namespace of its own.
//
//   fast_dds_peer [KEY=VALUE...] [F.csv...]
//
// With files (t,x,y,heading), it plays each as a person would guide the robot, faster than life, and says when it has all
// arrived.
// Without, it obeys commands, and prints a line for each state, command, status and channel message.
//   state=odometry|pose|joints   stamped=0|1   rate=HZ   lag=S   x= y= heading=   velocities=0|1
//   silent=N, broken=N, frozen=N   from N periods after the first command: no states, states of NaN, or one stamp for ever
//   gap=N   with silent: speak again after N periods, once a resting command has come. Enter ends a silence too
//   pause=V   send this speed while the run is first under way, and 1 once it has paused; signal whenever it awaits that
//   width=W   publish this as a gripper's width on /width
//   reliable=0   take commands with best effort.   deaf=N   hear no more of them, from N periods after the first
//   rival=1   publish on the command topic too, as soon as another does
// As an arm it has the joints x, y and heading, listed in another order, and takes velocities in the order y, heading, x.
// With stack=NAME it is a robot under ros2_control instead: see ros2_control.cpp.
#include <cmath>
#include <cstdio>
#include <fstream>
#include <utility>

#include "peer.hpp"

namespace {

bool is_arm() { return settings["state"] == "joints"; }

// For a base the velocity is in its own frame.
void publish(DataWriter* writer, double time, const double* at, const double* velocity) {
    const Header_ header = header_at(time, "odom");
    Pose_ pose;
    pose.position().x(at[0]);
    pose.position().y(at[1]);
    pose.orientation().z(std::sin(at[2] / 2));
    pose.orientation().w(std::cos(at[2] / 2));
    if (is_arm()) {
        JointState_ joints;
        joints.header(header);
        joints.name({"heading", "finger", "x", "y"});
        joints.position({at[2], 0.04, at[0], at[1]});
        if (number("velocities") != 0) {
            joints.velocity({velocity[2], 0, velocity[0], velocity[1]});
        }
        writer->write(&joints);
    } else if (settings["state"] == "pose") {
        PoseStamped_ stamped;
        stamped.header(header);
        stamped.pose(pose);
        writer->write(&stamped);
    } else {
        Odometry_ odometry;
        odometry.header(header);
        odometry.child_frame_id("base_link");
        odometry.pose().pose(pose);
        odometry.twist().twist().linear().x(velocity[0]);
        odometry.twist().twist().linear().y(velocity[1]);
        odometry.twist().twist().angular().z(velocity[2]);
        writer->write(&odometry);
    }
}

void play(DataWriter* writer, const std::vector<std::string>& files) {
    for (PublicationMatchedStatus matched; matched.current_count == 0; sleep_for(0.05)) {
        writer->get_publication_matched_status(matched);
    }
    double begun = 0, time = 0;
    for (const std::string& path : files) {
        // The test says when the recorder is ready for the next one, so that no stall can join two of them.
        if (std::getchar() == EOF) {
            return;
        }
        std::ifstream file(path);
        double at[3] = {}, still[3] = {};
        for (std::string line; std::getline(file, line);) {
            if (std::sscanf(line.c_str(), "%lf,%lf,%lf,%lf", &time, at, at + 1, at + 2) >= 3) {
                publish(writer, begun + time, at, still);
                sleep_for(1e-4);
            }
        }
        begun += time + 10;
        if (writer->wait_for_acknowledgments({60, 0}) == ReturnCode_t::RETCODE_OK) {
            std::puts("played");
            std::fflush(stdout);
        }
    }
    std::getchar();
}

bool enter_pressed() {
    pollfd input{0, POLLIN, 0};
    return poll(&input, 1, 0) > 0 && std::getchar() == '\n';
}

// Answers the run's status as a person at a teach pendant would.
class Pendant {
public:
    void answer(const std::string& state) {
        const bool paused = state == "paused" || state == "bad-speed";
        pauses_ += paused;
        if ((state == "running" && pauses_ == 0) || (paused && pauses_ > 15)) {
            Float64_ speed;
            speed.data(paused ? 1 : number("pause"));
            speeds_->write(&speed);
        }
        if (state == "awaiting-signal") {
            Bool_ signal;
            signal.data(++waits_ > 15);
            signals_->write(&signal);
        }
    }

private:
    DataWriter* speeds_ = speak(topic<Float64_PubSubType>("/stt/speed"));
    DataWriter* signals_ = speak(topic<Bool_PubSubType>("/stt/signal"));
    int pauses_ = 0, waits_ = 0;
};

void obey(DataWriter* writer) {
    const auto pendant = settings.count("pause") ? std::make_unique<Pendant>() : nullptr;
    DataWriter* widths = settings.count("width") ? speak(topic<Float64_PubSubType>("/width")) : nullptr;
    const bool stamped = number("stamped") != 0;
    DataReader* status = listen(topic<DiagnosticArray_PubSubType>("/stt/status"));
    Topic* command_topic = is_arm()  ? topic<Float64MultiArray_PubSubType>("/forward_velocity_controller/commands")
                           : stamped ? topic<TwistStamped_PubSubType>("/cmd_vel")
                                     : topic<Twist_PubSubType>("/cmd_vel");
    DataReader* channels =
        is_arm() ? listen(participant->create_topic("rt/gripper", command_topic->get_type_name(), TOPIC_QOS_DEFAULT)) : nullptr;
    DataReader* commands = listen(command_topic, number("reliable", 1) != 0);
    const double period = 1 / number("rate"), closed = 1 - std::exp(-period / 10 / number("lag"));
    double at[3] = {number("x"), number("y"), number("heading")}, velocity[3] = {}, wanted[3] = {}, time = 0;
    long commanded = -1, unanswered = -1;
    bool rested = false, woken = false, rival = number("rival") != 0;
    const auto since = [&](const char* key) { return commanded - number(key, 1e18); };
    const auto take = [&](double sent, double stamp, double a, double b, double c) {
        if (since("deaf") < 0) {
            wanted[0] = a, wanted[1] = b, wanted[2] = c;
        }
        commanded = std::max(commanded, 0L), unanswered = 0;
        if (since("silent") >= 0 && a == 0 && b == 0 && c == 0 && !std::exchange(rested, true)) {
            std::puts("rested");
        }
        std::printf("command,%.6f,%.9f,%.9g,%.9g,%.9g\n", sent, stamp, a, b, c);
    };
    const auto twist = [&](Twist_& t, double sent, double stamp) {
        take(sent, stamp, t.linear().x(), t.linear().y(), t.angular().z());
    };
    const auto stamp_of = [](auto& m) { return m.header().stamp().sec() + 1e-9 * m.header().stamp().nanosec(); };
    const auto hear = [&] {
        if (is_arm()) {
            drain<Float64MultiArray_>(commands, [&](auto& m, double sent) {
                take(sent, 0, m.data().at(2), m.data().at(0), m.data().at(1));
            });
            drain<Float64MultiArray_>(channels, [](auto& m, double sent) {
                std::printf("channel,%.6f,%.9g\n", sent, m.data().at(0));
            });
        } else if (stamped) {
            drain<TwistStamped_>(commands, [&](auto& m, double sent) { twist(m.twist(), sent, stamp_of(m)); });
        } else {
            drain<Twist_>(commands, [&](auto& m, double sent) { twist(m, sent, 0); });
        }
        drain<DiagnosticArray_>(status, [&](auto& m, double sent) {
            print_status(m, sent);
            if (pendant) {
                pendant->answer(m.status().at(0).message());
            }
        });
        unanswered = has_publisher(commands) ? unanswered : -1;
        std::fflush(stdout);
    };

    // Like a robot with no time-out, it keeps the last command. Its clock is its count of periods, and waits for a controller
    // that is there but overdue, so a stall of either only slows the world.
    for (long step = 0; step * period < 300; step++, commanded += commanded >= 0, unanswered += unanswered >= 0) {
        const double begun = now(), unknown[3] = {NAN, NAN, NAN};
        time = since("frozen") > 0 ? time : step * period;
        woken |= enter_pressed() || (rested && since("silent") >= number("gap", 1e18));
        if (since("silent") < 0 || woken) {
            publish(writer, time, since("broken") >= 0 ? unknown : at, velocity);
            std::printf("state,%.6f,%.9f,%.9g,%.9g,%.9g\n", begun, 1000 + time, at[0], at[1], at[2]);
        }
        if (widths) {
            Float64_ width;
            width.data(number("width"));
            widths->write(&width);
        }
        if (has_publisher(commands) && std::exchange(rival, false)) {
            participant->create_publisher(PUBLISHER_QOS_DEFAULT)->create_datawriter(command_topic, writer->get_qos());
        }
        for (int part = 0; part < 10; part++) {
            const double turn = is_arm() ? 0 : at[2], h = period / 10;
            for (int axis = 0; axis < 3; axis++) {
                velocity[axis] += closed * (wanted[axis] - velocity[axis]);
            }
            at[0] += h * (std::cos(turn) * velocity[0] - std::sin(turn) * velocity[1]);
            at[1] += h * (std::sin(turn) * velocity[0] + std::cos(turn) * velocity[1]);
            at[2] += h * velocity[2];
        }
        sleep_for(std::min(period, begun + period - now()));
        for (hear(); unanswered >= 4; hear()) {
            sleep_for(1e-3);
        }
    }
}

}  // namespace

int main(int count, char** words) {
    std::vector<std::string> files;
    for (int index = 1; index < count; index++) {
        const std::string word = words[index];
        if (const auto equals = word.find('='); equals != std::string::npos) {
            settings[word.substr(0, equals)] = word.substr(equals + 1);
        } else {
            files.push_back(word);
        }
    }

    participant = join();
    if (settings.count("stack")) {
        run_stack();
    }
    Topic* states = is_arm()                      ? topic<JointState_PubSubType>("/joint_states")
                    : settings["state"] == "pose" ? topic<PoseStamped_PubSubType>("/pose")
                                                  : topic<Odometry_PubSubType>("/odom");
    DataWriter* writer = speak(states, files.empty() ? 10 : 5000);
    files.empty() ? obey(writer) : play(writer, files);
    std::_Exit(0);
}
