/** Globals that the Hermes engine provides, but React Native's type definitions omit. */
declare function btoa(text: string): string
declare function clearTimeout(timer: number | undefined): void
declare function clearInterval(timer: number | undefined): void
