package example;

import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;

/** Answers each request with its body. */
@Path("/echo")
public class EchoResource {
  @POST
  public byte[] echo(byte[] body) {
    return body;
  }
}
