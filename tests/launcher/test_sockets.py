import socket

from tbmodel.launcher.sockets import answer_without_delay


def accepts_without_delay(listening):
    with socket.create_connection(listening.getsockname()), listening.accept()[0] as accepted:
        return bool(accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY))


def test_only_the_servers_connections_lose_their_delay():
    closed = socket.socket()
    closed.close()
    with socket.create_server(("127.0.0.1", 0)) as ours, socket.create_server(("127.0.0.1", 0)) as other:
        answer_without_delay(ours.getsockname()[1])
        assert accepts_without_delay(ours)
        assert not accepts_without_delay(other)
