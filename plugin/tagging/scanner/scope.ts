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
  /** The name of the component that enclosed the JSX scanner before it entered the current function or class. */
  #before: string | null = null

  constructor(component: string | null, binding?: string) {
    this.component = this.#outer = component
    this.#binding = this.#outerBinding = binding
  }

  /** Resets the JSX scanner's state for the current brackets, at a comma or the end of a statement. */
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

  /** Tells the JSX scanner of an operator. `property` is the name before it, if after a dot, as in `Owner.Name =`. */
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

  /** Returns the JSX scanner's state for the inside of a bracket that opens here. `callee` is the word before it. */
  open(bracket: string, callee: string): Scope {
    if (this.#phase === 'unnamed') this.#phase = 'head'
    if (this.#phase === 'declaring') this.#phase = 'expression'
    const passesOn = bracket === '(' && this.#phase === 'expression' && !MAKES_ELEMENTS.has(callee)
    return new Scope(this.component, passesOn ? this.#binding : undefined)
  }

  /** Ends the JSX scanner's current function or class, if any. Called after braces that follow a complete operand. */
  closeBody(): void {
    if (this.#phase !== 'head') return
    this.component = this.#before
    this.#phase = 'expression'
  }
}
