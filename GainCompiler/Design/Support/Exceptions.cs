namespace Gainc.Design;

/// <summary>A refusal whose message names the cause and the remedy, and is fit to show a user.</summary>
public abstract class GaincException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>The input is wrong or past a limit.</summary>
public sealed class BadInputException(string message, Exception? cause = null) : GaincException(message, cause);

/// <summary>No stabilising design exists.</summary>
public sealed class NoDesignException(string message) : GaincException(message);

/// <summary>The input is sound, but a run or a check of the result failed.</summary>
public sealed class CheckFailedException(string message, Exception? cause = null) : GaincException(message, cause);
