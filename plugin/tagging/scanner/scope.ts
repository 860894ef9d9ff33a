import { asComponentName, MAKES_ELEMENTS } from './jsx-site.ts'

type Phase =
  | 'expression'
  /** The scanner is just after `const`, `let` or `var`. */
  | 'declaring'
  /** The scanner is between a declared variable's name and its `=`. */
  | 'declared'
  /** The scanner is between an arrow function's `):` and its `=>`. */
  | 'return-type'
  /** The scanner is just after `function` or `class`, where a name may follow. */
  | 'unnamed'
  /** The scanner is between a function's or class's name and the end of its body. */
  | 'head'

/** Tracks the tokens inside one pair of brackets, to determine which component encloses them. */
export class Scope {
  component: string | null
  readonly #outer: string | null
  readonly #outerBinding: string | undefined
  #binding: string | undefined
  #phase: Phase = 'expression'
  /** The enclosing component from before the current function or class began. */
  #before: string | null = null

  constructor(component: string | null, binding?: string) {
    this.component = this.#outer = component
    this.#binding = this.#outerBinding = binding
  }

  /** Resets the scope's state, at a comma or the end of a statement. */
  restart(): void {
    this.component = this.#outer
    this.#binding = this.#outerBinding
    this.#phase = 'expression'
  }

  #enterFunction(): void {
    this.component = asComponentName(this.#binding) ?? this.component
    this.#binding = undefined
  }

  word(word: string, isOperator: boolean): void {
    if (this.#phase === 'declaring') {
      this.#binding = word
      this.#phase = 'declared'
    } else if (this.#phase === 'unnamed') {
      this.component = asComponentName(word) ?? this.component
      this.#phase = 'head'
    } else if (this.#phase !== 'expression') {
      return
    } else if (word === 'const' || word === 'let' || word === 'var') {
      this.#phase = 'declaring'
    } else if (word === 'function' || word === 'class') {
      this.#before = this.component
      this.#enterFunction()
      this.#phase = 'unnamed'
    } else if (isOperator) {
      this.#binding = undefined
    }
  }

  /** Handles an operator token. `property` is the preceding name if that followed a dot, as in `Owner.Name =`. */
  operator(operator: string, property: string | undefined, afterParenthesis: boolean): void {
    const phase = this.#phase
    if (phase === 'declared') {
      if (operator === '=') this.#phase = 'expression'
    } else if (phase === 'head' || (phase === 'unnamed' && operator === '*')) {
      return
    } else if (operator === '=>') {
      this.#enterFunction()
      this.#phase = 'expression'
    } else if (phase === 'return-type') {
      return
    } else if (operator === ':' && afterParenthesis && this.#binding) {
      this.#phase = 'return-type'
    } else {
      this.#binding = operator === '=' ? property : undefined
      this.#phase = 'expression'
    }
  }

  /** Returns the scope for a bracket that opens here. `callee` is the word before the bracket, if any. */
  open(bracket: string, callee: string): Scope {
    if (this.#phase === 'unnamed') this.#phase = 'head'
    if (this.#phase === 'declaring') this.#phase = 'expression'
    const passesOn = bracket === '(' && this.#phase === 'expression' && !MAKES_ELEMENTS.has(callee)
    return new Scope(this.component, passesOn ? this.#binding : undefined)
  }

  /** Leaves a function or class, if in one. Called after braces that follow a complete operand, as a body does. */
  closeBody(): void {
    if (this.#phase !== 'head') return
    this.component = this.#before
    this.#phase = 'expression'
  }
}
