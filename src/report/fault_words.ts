/** An error's message for someone who did not write the model: with no class, and with short times. */
export function plainFault(message: string): string {
  const [, name, rest = message] = /^(\w*Error): ([^]*)/.exec(message) ?? [];
  const isOfCode = ["TypeError", "ReferenceError", "SyntaxError"].includes(name);
  return `${isOfCode ? "There is a mistake in the model's code: " : ""}${shortNumbers(rest)}`;
}

/** The same without the process and the time, which only the model's author can use. */
export function briefFault(message: string): string {
  return plainFault(message.replace(/ \((?:in [^]* )?at time [^]*\)$/, ""));
}

/** 12.300000000000001 becomes 12.3. What would pass for a whole number keeps its digits. */
export function shortNumbers(text: string): string {
  return text.replace(/(?<![\w.])\d+\.\d{7,}(?![\de])/g, (digits, at: number) => {
    const short = +digits >= 100 ? (+digits).toFixed(2) : (+digits).toPrecision(4);
    const isTime = text.slice(0, at).endsWith("time ");
    return Number.isInteger(+short) && !isTime ? digits : String(+short);
  });
}
