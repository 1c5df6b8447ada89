package dev.poolsight.demo;

import dev.poolsight.demo.loop.Rig;
import dev.poolsight.demo.service.ServiceProcess;
import java.io.IOException;

/** What the demo does once everything is running. */
interface Story {
  /** Seconds between rows of the table. */
  int ROW_SECONDS = 10;

  /** Seconds between rows once the point is made. */
  int LATER_ROW_SECONDS = 30;

  /** Starts its services, and returns the one that the load goes to. */
  ServiceProcess start(Rig rig) throws IOException;

  /** Goes on until it is interrupted. */
  void tell(Rig rig, ServiceProcess service) throws IOException, InterruptedException;

  /** Whether it has reached its result. */
  boolean concluded();
}
