/** The element and those around it, nearest first, out through shadow roots. */
export function* ancestry(element: Element): Generator<Element> {
  let step: Element | null | undefined = element
  while (step) {
    yield step
    step = step.parentElement ?? (step.parentNode as ShadowRoot | null)?.host
  }
}
