package dev.poolsight.testkit.sim;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * One listener's threads in all replicas. Each polls its own partitions, and works them in turn.
 */
final class ConsumerGroup {
  /** Kafka's default for max.poll.records. */
  private static final int MAX_POLL_RECORDS = 500;

  private record Message(int partition, Consumer<Job> whenDone) {}

  /** One thread, with what its client and its timer have counted. */
  final class Member {
    final String listener = name;
    final Topic topic = ConsumerGroup.this.topic;
    final int index;
    final List<Integer> partitions = new ArrayList<>();
    final Timer calls = new Timer(false);

    /** By partition, as of the last poll that returned records. */
    final int[] lag = new int[topic.partitions()];

    long polled;
    private final Replica replica;
    private final ArrayDeque<Message> unread = new ArrayDeque<>();
    private final ArrayDeque<Message> inHand = new ArrayDeque<>();
    private boolean working;
    private double polledAt;
    private double idleSince;
    private double idleBefore;

    private Member(Replica replica, int index) {
      this.replica = replica;
      this.index = index;
      idleSince = replica.agenda.now();
    }

    double idleSeconds() {
      return idleBefore + (working ? 0 : replica.agenda.now() - idleSince);
    }

    double secondsSincePoll() {
      return working ? Math.floor(replica.agenda.now() - polledAt) : 0;
    }

    private void receive(Message message) {
      unread.add(message);
      written[message.partition]++;
      if (!working) {
        idleBefore = idleSeconds();
        working = true;
        next();
      }
    }

    private void next() {
      if (inHand.isEmpty()) {
        poll();
      }
      Message message = inHand.poll();
      if (message == null) {
        working = false;
        idleSince = replica.agenda.now();
        return;
      }
      replica.accept(
          workIndex,
          job -> {
            calls.add(job.ageSeconds());
            message.whenDone.accept(job);
            replica.agenda.after(0, this::next);
          });
    }

    private void poll() {
      polledAt = replica.agenda.now();
      while (!unread.isEmpty() && inHand.size() < MAX_POLL_RECORDS) {
        written[unread.element().partition]--;
        inHand.add(unread.remove());
        polled++;
      }
      partitions.forEach(partition -> lag[partition] = written[partition]);
    }
  }

  private final String name;
  private final Topic topic;
  private final int workIndex;
  private final Service service;
  private final Agenda agenda;
  private final List<Member> readers = new ArrayList<>();

  /** By partition, the records that have not been polled. */
  private final int[] written;

  private int turn;

  /** Assigns as the range assignor does: in the order of client ids, which repeat by replica. */
  ConsumerGroup(String name, Topic topic, int workIndex, List<Replica> replicas) {
    this.name = name;
    this.topic = topic;
    this.workIndex = workIndex;
    service = replicas.get(0).service;
    agenda = replicas.get(0).agenda;
    written = new int[topic.partitions()];
    int threads = service.pool(name).size() * replicas.size();
    for (int i = 0; i < threads; i++) {
      Replica replica = replicas.get(i % replicas.size());
      Member member = new Member(replica, i / replicas.size());
      replica.consumers.add(member);
      int count = topic.partitions() / threads + (i < topic.partitions() % threads ? 1 : 0);
      for (; count > 0; count--) {
        member.partitions.add(readers.size());
        readers.add(member);
      }
    }
  }

  void send(Consumer<Job> whenDone) {
    int partition = 0;
    if (agenda.random.nextDouble() >= topic.hotShare()) {
      turn =
          service.roundRobin ? (turn + 1) % readers.size() : agenda.random.nextInt(readers.size());
      partition = turn;
    }
    readers.get(partition).receive(new Message(partition, whenDone));
  }
}
