// Kafka's own producer, consumer and admin client, for the tests to check Sluice against. It answers each line of JSON
// on its input with one on its output. Bytes travel as Base64.
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.*;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.*;
import org.apache.kafka.clients.consumer.*;
import org.apache.kafka.clients.producer.*;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.*;

public class JavaClient {
  static final ObjectMapper JSON = new ObjectMapper();
  static final Map<String, KafkaProducer<byte[], byte[]>> producers = new HashMap<>();
  static String brokers;
  static Admin admin;

  public static void main(String[] args) throws Exception {
    brokers = args[0];
    admin = Admin.create(Map.of("bootstrap.servers", brokers));
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = input.readLine()) != null; ) {
      Map<String, Object> answer;
      try {
        answer = Collections.singletonMap("result", run(JSON.readTree(line)));
      } catch (Exception failure) {
        answer = Map.of("error", failure.toString());
      }
      System.out.write(JSON.writeValueAsBytes(answer));
      System.out.println();
    }
    System.exit(0);
  }

  static Object run(JsonNode request) throws Exception {
    String topic = request.path("topic").asText();
    int partitions = request.path("partitions").asInt();
    switch (request.get("command").asText()) {
      case "createTopic" -> {
        admin.createTopics(List.of(new NewTopic(topic, partitions, (short) 1).configs(config(request)))).all().get();
        awaitLeaders(topic, partitions);
      }
      case "addPartitions" -> {
        admin.createPartitions(Map.of(topic, NewPartitions.increaseTo(partitions))).all().get();
        awaitLeaders(topic, partitions);
      }
      case "deleteTopic" -> {
        admin.deleteTopics(List.of(topic)).all().get();
        while (admin.listTopics().names().get().contains(topic)) Thread.sleep(20);
      }
      case "deleteRecords" -> {
        var partition = new TopicPartition(topic, request.get("partition").asInt());
        admin.deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(request.get("before").asLong()))).all().get();
      }
      case "movePartition" -> {
        var partition = new TopicPartition(topic, request.get("partition").asInt());
        var replicas = new NewPartitionReassignment(List.of(request.get("nodeId").asInt()));
        admin.alterPartitionReassignments(Map.of(partition, Optional.of(replicas))).all().get();
        while (!admin.listPartitionReassignments().reassignments().get().isEmpty()) Thread.sleep(20);
      }
      case "partitionCount" -> {
        return admin.describeTopics(List.of(topic)).allTopicNames().get().get(topic).partitions().size();
      }
      case "groupOffsets" -> {
        var offsets = new TreeMap<String, Long>();
        var group = admin.listConsumerGroupOffsets(request.get("group").asText());
        group.partitionsToOffsetAndMetadata().get().forEach((key, value) -> offsets.put(key.toString(), value.offset()));
        return offsets;
      }
      case "produce" -> {
        return produce(topic, request);
      }
      case "begin" -> producer(request).beginTransaction();
      case "commit" -> producer(request).commitTransaction();
      case "abort" -> producer(request).abortTransaction();
      case "consume" -> {
        return consume(topic, config(request));
      }
      default -> throw new IllegalArgumentException("Unknown command in " + request);
    }
    return null;
  }

  static Map<String, String> config(JsonNode request) {
    var config = new TreeMap<String, String>();
    request.path("config").properties().forEach(entry -> config.put(entry.getKey(), entry.getValue().asText()));
    return config;
  }

  /** A partition is listed a moment before its leader serves it. */
  static void awaitLeaders(String topic, int partitions) throws Exception {
    var wanted = new HashMap<TopicPartition, OffsetSpec>();
    for (int i = 0; i < partitions; i++) wanted.put(new TopicPartition(topic, i), OffsetSpec.latest());
    for (int tries = 1; ; tries++) {
      try {
        admin.listOffsets(wanted).all().get();
        return;
      } catch (Exception failure) {
        if (tries == 200) throw failure;
        Thread.sleep(50);
      }
    }
  }

  /** Requests with the same configuration share a producer, and so its transaction. */
  static KafkaProducer<byte[], byte[]> producer(JsonNode request) {
    return producers.computeIfAbsent(config(request).toString(), key -> {
      var config = new HashMap<String, Object>(Map.of("bootstrap.servers", brokers, "linger.ms", 1000));
      config.putAll(config(request));
      var producer = new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
      if (config.containsKey("transactional.id")) producer.initTransactions();
      return producer;
    });
  }

  static Object produce(String topic, JsonNode request) throws Exception {
    var producer = producer(request);
    var sent = new ArrayList<Future<RecordMetadata>>();
    for (JsonNode message : request.get("messages")) {
      Integer partition = message.has("partition") ? message.get("partition").asInt() : null;
      Long time = message.has("timestamp") ? message.get("timestamp").asLong() : null;
      byte[] key = message.get("key").binaryValue(), value = message.get("value").binaryValue();
      var record = new ProducerRecord<>(topic, partition, time, key, value);
      for (JsonNode header : message.get("headers")) record.headers().add(header.get(0).asText(), header.get(1).binaryValue());
      sent.add(producer.send(record));
    }
    producer.flush();
    var places = new ArrayList<Object>();
    for (var future : sent) places.add(Map.of("partition", future.get().partition(), "offset", future.get().offset()));
    return places;
  }

  static Object consume(String topic, Map<String, String> given) {
    var config = new HashMap<String, Object>(Map.of("bootstrap.servers", brokers, "isolation.level", "read_committed"));
    config.putAll(Map.of("fetch.max.wait.ms", 20, "allow.auto.create.topics", false, "max.poll.records", 100_000));
    config.putAll(given);
    try (var consumer = new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      var partitions = consumer.partitionsFor(topic).stream().map(it -> new TopicPartition(topic, it.partition())).toList();
      if (partitions.isEmpty()) throw new IllegalArgumentException("There is no topic " + topic);
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      var ends = consumer.endOffsets(partitions);
      var messages = new ArrayList<Object>();
      while (partitions.stream().anyMatch(partition -> consumer.position(partition) < ends.get(partition))) {
        for (var record : consumer.poll(Duration.ofMillis(50))) {
          var headers = new ArrayList<Object>();
          for (var header : record.headers()) headers.add(Arrays.asList(header.key(), header.value()));
          messages.add(Arrays.asList(record.partition(), record.offset(), record.timestamp(), record.key(), record.value(), headers));
        }
      }
      return messages;
    }
  }
}
