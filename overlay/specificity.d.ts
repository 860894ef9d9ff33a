/** The package's `exports` leave out its own declarations, so TypeScript cannot find them. */
declare module '@bramus/specificity' {
  export default class Specificity {
    static calculate(selector: string): Specificity[]
    a: number
    b: number
    c: number
  }
}
