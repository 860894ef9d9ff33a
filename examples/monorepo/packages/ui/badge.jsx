export function Badge({ children }) {
  return <span style={{ padding: '2px 8px', borderRadius: 8, background: '#eee' }}>{children}</span>
}
