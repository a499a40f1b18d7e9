// Calls to the control API, and the token that they may need.

const TOKEN_KEY = "fixvenue-token";

export class ApiError extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

export const token = () => sessionStorage.getItem(TOKEN_KEY);
export const keepToken = (value) => sessionStorage.setItem(TOKEN_KEY, value);

/** A tagged template that escapes each value as one segment of a path. */
export const path = (parts, ...values) => String.raw({ raw: parts }, ...values.map(encodeURIComponent));

export async function call(method, route, body) {
  let response, reply;
  try {
    response = await fetch(`api/${route}`, {
      method,
      headers: token() ? { Authorization: `Bearer ${token()}` } : {},
      body: body && JSON.stringify(body),
    });
    reply = await response.json();
  } catch {
    throw new ApiError("The exchange is not answering.", 0);
  }
  if (!response.ok) throw new ApiError(reply.error, response.status);
  return reply;
}
