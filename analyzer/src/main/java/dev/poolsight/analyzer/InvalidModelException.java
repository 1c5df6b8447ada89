package dev.poolsight.analyzer;

/** A value is out of range, a goal cannot be met, or a model is above a size limit. */
public final class InvalidModelException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  /** The parameter at fault. */
  private final String field;

  /** What is wrong with it. */
  private final String problem;

  /** The message is the field followed by the problem. */
  public InvalidModelException(String field, String problem) {
    super(field + " " + problem);
    this.field = field;
    this.problem = problem;
  }

  /** The name of the parameter or record component at fault. */
  public String field() {
    return field;
  }

  /** What is wrong, with the feasible bound where there is one. */
  public String problem() {
    return problem;
  }
}
