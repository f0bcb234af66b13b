// What the peer's robots share: its settings, and endpoints as rmw_fastrtps makes them.
#pragma once

#include <poll.h>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <map>
#include <memory>
#include <string>
#include <thread>

#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.h>

#include "messagesPubSubTypes.h"

using namespace eprosima::fastdds::dds;
using namespace builtin_interfaces::msg::dds_;
using namespace diagnostic_msgs::msg::dds_;
using namespace geometry_msgs::msg::dds_;
using namespace nav_msgs::msg::dds_;
using namespace sensor_msgs::msg::dds_;
using namespace std_msgs::msg::dds_;
using Seconds = std::chrono::duration<double>;

inline std::map<std::string, std::string> settings{{"state", "odometry"}, {"rate", "50"}, {"lag", "0.1"}, {"velocities", "1"}};
inline DomainParticipant* participant;

[[noreturn]] void run_stack();

inline double number(const std::string& key, double otherwise = 0) {
    return settings.count(key) ? std::stod(settings[key]) : otherwise;
}

inline double now() { return Seconds(std::chrono::system_clock::now().time_since_epoch()).count(); }

inline void sleep_for(double seconds) { std::this_thread::sleep_for(Seconds(seconds)); }

// What ROS 2 makes for each process. UDP alone: shared memory would reach out of the network namespace.
inline DomainParticipant* join() {
    DomainParticipantQos qos;
    qos.transport().use_builtin_transports = false;
    qos.transport().user_transports.push_back(std::make_shared<eprosima::fastdds::rtps::UDPv4TransportDescriptor>());
    return DomainParticipantFactory::get_instance()->create_participant(0, qos);
}

// A topic by its name on DDS, and perhaps with another name for its type.
template <class Support>
Topic* dds_topic(const std::string& name, const std::string& type_name = "", DomainParticipant* in = participant) {
    TypeSupport type(new Support());
    if (!type_name.empty()) {
        type->setName(type_name.c_str());
    }
    type->auto_fill_type_object(false);
    type->auto_fill_type_information(false);
    if (in->find_type(type.get_type_name()).empty()) {
        type.register_type(in);
    }
    return in->create_topic(name, type.get_type_name(), TOPIC_QOS_DEFAULT);
}

template <class Support>
Topic* topic(const std::string& name, DomainParticipant* in = participant) {
    return dds_topic<Support>("rt" + name, "", in);
}

// ROS 2's default: reliable and volatile.
template <class Qos>
Qos like_ros(Qos qos, int depth) {
    qos.reliability().kind = RELIABLE_RELIABILITY_QOS;
    qos.durability().kind = VOLATILE_DURABILITY_QOS;
    qos.history().depth = qos.resource_limits().max_samples_per_instance = depth;
    qos.endpoint().history_memory_policy = eprosima::fastrtps::rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
    qos.data_sharing().off();
    return qos;
}

// The controllers of ros2_control subscribe with the system's default QoS, which on Fast DDS is best effort.
inline DataReader* listen(Topic* on, bool reliable = true, const std::string& user_data = "") {
    DataReaderQos qos = like_ros(DATAREADER_QOS_DEFAULT, 10);
    qos.reliability().kind = reliable ? RELIABLE_RELIABILITY_QOS : BEST_EFFORT_RELIABILITY_QOS;
    qos.user_data().data_vec({user_data.begin(), user_data.end()});
    return on->get_participant()->create_subscriber(SUBSCRIBER_QOS_DEFAULT)->create_datareader(on, qos);
}

inline DataWriter* speak(Topic* on, int depth = 10) {
    DataWriterQos qos = like_ros(DATAWRITER_QOS_DEFAULT, depth);
    qos.reliable_writer_qos().times.heartbeatPeriod = {0, 50000000};
    return on->get_participant()->create_publisher(PUBLISHER_QOS_DEFAULT)->create_datawriter(on, qos);
}

template <class Message, class Use>
void drain(DataReader* reader, Use use) {
    Message message;
    for (SampleInfo info; reader->take_next_sample(&message, &info) == ReturnCode_t::RETCODE_OK;) {
        if (info.valid_data) {
            use(message, info.source_timestamp.to_ns() * 1e-9);
        }
    }
}

inline bool has_publisher(DataReader* reader) {
    SubscriptionMatchedStatus matched;
    reader->get_subscription_matched_status(matched);
    return matched.current_count > 0;
}

// The robot's clock starts at 1000 s.
inline Header_ header_at(double time, const std::string& frame) {
    Header_ header;
    const long long stamp = std::llround((1000 + time) * 1e9);
    header.stamp().sec(stamp / 1000000000);
    header.stamp().nanosec(stamp % 1000000000);
    header.frame_id(frame);
    return header;
}

inline void print_status(const DiagnosticArray_& message, double sent) {
    const auto& first = message.status().at(0);
    const auto& figure = first.values().at(0);
    std::printf("status,%.6f,%d,%s,%s,%s,%.9f\n", sent, first.level(), first.message().c_str(), figure.key().c_str(),
                figure.value().c_str(), message.header().stamp().sec() + 1e-9 * message.header().stamp().nanosec());
}
