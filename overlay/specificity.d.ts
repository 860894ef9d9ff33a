/** `@bramus/specificity` omits its type declarations from `exports`, so TypeScript cannot find them. */
declare module '@bramus/specificity' {
  export default class Specificity {
    static calculate(selector: string): Specificity[]
    a: number
    b: number
    c: number
  }
}
