/** Hermes has these, and React Native's types leave them out. */
declare function btoa(text: string): string
declare function clearTimeout(timer: number | undefined): void
declare function clearInterval(timer: number | undefined): void
